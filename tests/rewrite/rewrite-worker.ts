import { rewriteScript } from "../../src/rewrite/rewrite.ts";

(self as unknown as Worker).postMessage(rewriteScript("probe()").code);
