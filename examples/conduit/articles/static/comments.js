// Keeps the list of comments up to date. Without this script, a reload does the same.
const list = document.querySelector("#comments");
let events;

function listen() {
  events?.close();
  // A browser allows only a few connections to one site, so a hidden tab gives its own back.
  if (document.hidden) return;
  const after = list.lastElementChild?.dataset.id ?? 0;
  events = new EventSource(`${list.dataset.events}?after=${after}`);
  events.addEventListener("added", ({ data }) => {
    // The server rendered this HTML, and escaped the comment's text in it.
    const comment = document.createRange().createContextualFragment(data).firstElementChild;
    if (!document.getElementById(comment.id)) list.append(comment);
  });
  events.addEventListener("removed", ({ data }) => {
    document.getElementById(`comment-${data}`)?.remove();
  });
}

document.addEventListener("visibilitychange", listen);
listen();
