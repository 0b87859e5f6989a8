# Written by `deno task completions`: change src/cli/flags/catalog.ts, not this file.
_dmsh() {
  local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} options match
  COMPREPLY=()
  # bash cuts --flag=value into three words.
  if [[ $word == = ]]; then
    before+== word=
  elif [[ $before == = ]]; then
    before=${COMP_WORDS[COMP_CWORD - 2]}=
  fi
  case $before in
    --eval= | --eval) return ;;
    --file= | --file | -f) options=(-f) ;;
    --encoding= | --encoding) return ;;
    --json=) options=(-W 'canonical relaxed') ;;
    --format= | --format) options=(-W 'jsonl csv table') ;;
    --fields= | --fields) return ;;
    --allow-read=) options=(-f) ;;
    --allow-write=) options=(-f) ;;
    --allow-net=) return ;;
    --allow-import=) return ;;
    --allow-run=) options=(-c) ;;
    --allow-all=) return ;;
    --deny-env=) return ;;
    --local=) options=(-d) ;;
    --host= | --host) return ;;
    --port= | --port) return ;;
    --apiVersion= | --apiVersion) options=(-W '1') ;;
    --username= | --username | -u) return ;;
    --password= | --password | -p) return ;;
    --authenticationDatabase= | --authenticationDatabase) return ;;
    --authenticationMechanism= | --authenticationMechanism) options=(-W 'SCRAM-SHA-256 SCRAM-SHA-1 MONGODB-X509 PLAIN MONGODB-AWS GSSAPI MONGODB-OIDC') ;;
    --awsIamSessionToken= | --awsIamSessionToken) return ;;
    --gssapiServiceName= | --gssapiServiceName) return ;;
    --gssapiHostName= | --gssapiHostName) return ;;
    --sspiHostnameCanonicalization= | --sspiHostnameCanonicalization) options=(-W 'none forward forwardAndReverse true false') ;;
    --sspiRealmOverride= | --sspiRealmOverride) return ;;
    --oidcFlows= | --oidcFlows) options=(-W 'auth-code device-auth') ;;
    --oidcRedirectUri= | --oidcRedirectUri) return ;;
    --oidcDumpTokens=) options=(-W 'redacted include-secrets') ;;
    --browser= | --browser) options=(-c) ;;
    --tlsCAFile= | --tlsCAFile) options=(-f) ;;
    --tlsCertificateKeyFile= | --tlsCertificateKeyFile) options=(-f) ;;
    --tlsCertificateKeyFilePassword= | --tlsCertificateKeyFilePassword) return ;;
    --tlsCRLFile= | --tlsCRLFile) options=(-f) ;;
    --tlsDisabledProtocols= | --tlsDisabledProtocols) options=(-W 'TLS1_0 TLS1_1 TLS1_2 TLS1_3') ;;
    --keyVaultNamespace= | --keyVaultNamespace) return ;;
    --awsAccessKeyId= | --awsAccessKeyId) return ;;
    --awsSecretAccessKey= | --awsSecretAccessKey) return ;;
    --awsSessionToken= | --awsSessionToken) return ;;
    --cryptSharedLibPath= | --cryptSharedLibPath) options=(-f) ;;
    --*=) options=(-W 'true false') ;;
    *)
      options=(-f)
      [[ $word == -* ]] && options=(-W '
        --eval
        --file
        --shell
        --bail
        --encoding
        --readOnly
        --confirm
        --yes
        --norc
        --help
        --version
        --build-info
        --quiet
        --verbose
        --json
        --format
        --fields
        --escapeFormulas=false
        --deepInspect=false
        --allow-read
        --allow-write
        --allow-net
        --allow-import
        --allow-run
        --allow-all
        --deny-env
        --local
        --nodb
        --host
        --port
        --retryWrites
        --apiVersion
        --apiStrict
        --apiDeprecationErrors
        --username
        --password
        --authenticationDatabase
        --authenticationMechanism
        --awsIamSessionToken
        --gssapiServiceName
        --gssapiHostName
        --sspiHostnameCanonicalization
        --sspiRealmOverride
        --oidcFlows
        --oidcRedirectUri
        --oidcTrustedEndpoint
        --oidcIdTokenAsAccessToken
        --oidcNoNonce
        --oidcDumpTokens
        --browser
        --tls
        --tlsCAFile
        --tlsCertificateKeyFile
        --tlsCertificateKeyFilePassword
        --tlsCRLFile
        --tlsAllowInvalidHostnames
        --tlsAllowInvalidCertificates
        --tlsDisabledProtocols
        --keyVaultNamespace
        --awsAccessKeyId
        --awsSecretAccessKey
        --awsSessionToken
        --cryptSharedLibPath
      ')
      ;;
  esac
  # Without this, a folder gets no slash and a name with a blank no quoting. bash 3 has no compopt.
  [[ ${options[0]} == -[fd] ]] && compopt -o filenames 2>/dev/null
  while IFS= read -r match; do COMPREPLY+=("$match"); done < <(compgen "${options[@]}" -- "$word")
}
complete -F _dmsh dmsh
