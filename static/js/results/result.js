// The result page.

import { RequestError, toast } from "../site.js";
import "./handles.js";
import "./ion.js";
import "./review.js";
import { page, show } from "./page.js";
import { startWalk } from "./walk.js";

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof RequestError)) return;
  event.preventDefault();
  toast(event.reason.message, "error");
});

startWalk();
show(page.content);
