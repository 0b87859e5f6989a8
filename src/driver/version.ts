import manifest from "mongodb/package.json" with { type: "json" };

/** The release of the driver that is really there, which an installer may have chosen against the pin. */
export const INSTALLED_DRIVER_VERSION: string = manifest.version;
