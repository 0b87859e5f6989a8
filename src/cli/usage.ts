/** What `--help` prints. */
export const USAGE: string = `dmsh: a MongoDB shell for Deno

Usage: dmsh [options] [address] [scripts]

The address is a database name, host[:port][/database], the path of a Unix socket, or a mongodb:// or
mongodb+srv:// URI. The default is 127.0.0.1:27017/test. With no script and no --eval, a prompt opens.

  dmsh --local                               a prompt on a private server of your own
  dmsh db.example.com/shop -u ann            log in; the password is asked for
  dmsh @prod                                 a connection that is named in the config file
  dmsh shop --eval 'db.orders.findOne()'     print one result and exit
  dmsh shop --allow-write=out export.js      run a script that may write to ./out

Running
  --eval CODE                        Run CODE, and print its value if it is the last; repeatable
  -f, --file FILE                    Run a script, after any --eval; - is standard input; repeatable
  --shell                            Open the prompt after --eval and scripts
  --bail                             Stop piped input at its first error
  --encoding NAME                    The scripts' encoding, if not UTF-8 or UTF-16
  --readOnly                         Refuse every command that could change data
  --confirm                          Ask before a drop, or a delete or update of a whole collection
  --yes                              Answer those questions with yes
  --norc                             Skip ~/.mongoshrc.js
  -h, --help                         Show this text
  --version                          Show the version
  --build-info                       Show the versions of the shell's parts, as JSON

Output
  --quiet                            Leave out the greeting
  --verbose                          Show the greeting for scripts too, on stderr
  --json[=canonical|relaxed]         Print results as Extended JSON
  --format jsonl|csv|table           Print results in that form
  --fields a,b.c                     The columns, for csv and table
  --escapeFormulas=false             Leave CSV cells that look like formulas as they are
  --deepInspect=false                Shorten deep and long server values when printing

Permissions (scripts may use the named server, and read the environment, the working folder and their own)
  --allow-read[=PATHS]               Read other files
  --allow-write[=PATHS]              Write files
  --allow-net[=HOSTS]                Reach other addresses
  --allow-import[=HOSTS]             Import modules from other addresses, and no more
  --allow-run[=PROGRAMS]             Start programs
  -A, --allow-all                    Allow everything
  --deny-env                         Hide the environment

Server
  --host HOST                        A host, host:port, a list of them, or SET/host1,host2
  --port PORT                        The port, for hosts that name none
  --local[=DIR]                      Start a private mongod, with its data in DIR
  --nodb                             Start without a connection
  --retryWrites[=false]              Retry a write once after a network fault (the default)
  --apiVersion 1                     Use the Stable API
  --apiStrict                        Have the server refuse commands outside it
  --apiDeprecationErrors             Have the server refuse commands deprecated in it

Login
  -u, --username NAME                The user
  -p, --password [PASSWORD]          Other processes can see this: prefer the prompt or DMSH_PASSWORD
  --authenticationDatabase NAME      The database that defines the user
  --authenticationMechanism NAME     SCRAM-SHA-256, SCRAM-SHA-1, MONGODB-X509, PLAIN, MONGODB-AWS, GSSAPI
                                     or MONGODB-OIDC
  --awsIamSessionToken TOKEN         The session token that goes with temporary AWS keys
  --gssapiServiceName NAME           The server's Kerberos service, if not "mongodb"
  --gssapiHostName HOST              The server's Kerberos host name, if not its address
  --sspiHostnameCanonicalization M   How to look that name up: none, forward or forwardAndReverse
  --sspiRealmOverride REALM          The server's Kerberos realm
  --oidcFlows LIST                   The OIDC sign-ins to try: auth-code (the default), device-auth
  --oidcRedirectUri URL              Where the browser returns to
  --oidcTrustedEndpoint              Send tokens to a server that is neither local nor on Atlas
  --oidcIdTokenAsAccessToken         Log in with the ID token
  --oidcNoNonce                      Send no nonce, for providers that reject one
  --oidcDumpTokens[=include-secrets] Show the tokens' claims on stderr
  --browser COMMAND                  What opens the sign-in page

TLS
  --tls                              Encrypt the connection
  --tlsCAFile FILE                   Trust the authorities in this PEM file, and no others
  --tlsCertificateKeyFile FILE       Your certificate and its key, in one PEM file
  --tlsCertificateKeyFilePassword P  The password of that key
  --tlsCRLFile FILE                  A list of revoked certificates
  --tlsAllowInvalidHostnames         Accept a certificate made for another name
  --tlsAllowInvalidCertificates      Accept any certificate
  --tlsDisabledProtocols LIST        Versions to avoid: TLS1_0, TLS1_1, TLS1_2, TLS1_3

Field-level encryption
  --keyVaultNamespace DB.COLLECTION  Where the data keys are
  --awsAccessKeyId ID                The AWS key for KMS
  --awsSecretAccessKey KEY           Its secret
  --awsSessionToken TOKEN            Its session token
  --cryptSharedLibPath FILE          MongoDB's library for automatic encryption

Not available on Deno: --tlsCertificateSelector, --tlsFIPSMode, --kmsURL

Environment
  DMSH_PASSWORD                      The password, when a user is named without one
  DMSH_ALLOW                         Permission flags, as they would be written here
  DMSH_MONGOD                        The mongod that --local starts
`;
