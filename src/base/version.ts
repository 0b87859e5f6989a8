/** The release of dmsh. A test keeps it equal to the one in deno.json. */
export const VERSION = "0.1.0";

/** The release of mongosh whose behaviour dmsh follows. Scripts compare `version()` with such numbers. */
export const COMPATIBLE_VERSION = "2.12.0";

/** The release of the driver that deno.json pins. The same test keeps the two equal. */
export const DRIVER_VERSION = "7.10.1";
