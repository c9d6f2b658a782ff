import { App } from "./app.ts";
import { byId } from "./dom.ts";
import { Status } from "./status.ts";

new App().start().catch((cause) => {
  const notice = byId("broken", HTMLElement);
  notice.textContent = `pgcl could not be loaded (${cause}). Check the connection, and reload the page.`;
  notice.hidden = false;
  new Status().idle("");
});
