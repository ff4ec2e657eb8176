// The entry point of the page that the rungtime program serves.
import { httpHost } from "./http_host.js";
import { runPage } from "./page.js";

runPage(httpHost);
