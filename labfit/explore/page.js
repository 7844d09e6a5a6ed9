// The browser's side of the bar and the table's form: it shows the HTML that Python sends, and tells Python what the
// user does there. It keeps no state of its own.
const labfit = (() => {
  const DOUBLE_CLICK = 350; // ms for which a click on a point waits to see whether it is half of one
  const element = (id) => document.getElementById(id);
  const waiting = []; // requests. Only the first has been sent
  const drawn = {}; // the HTML of each part
  let mailbox, sizeLimit, click;
  let count = 0;

  function send(kind, value = "") {
    const title = document.querySelector("[data-title]")?.dataset.title ?? "";
    waiting.push({ kind, value, title, count: ++count });
    if (waiting.length === 1) mailbox.request = waiting[0];
    document.body.ariaBusy = true;
  }

  // Nothing is drawn while a request is under way, or a field would go back to what it held before it.
  function hear() {
    if (!mailbox) return;
    const isAnswered = waiting.length && waiting[0].count === mailbox.answered;
    if (isAnswered) waiting.shift();
    if (isAnswered && waiting.length) mailbox.request = waiting[0];
    if (waiting.length) return;
    for (const part of ["bar", "table"]) {
      if (!mailbox[part] || (drawn[part] === mailbox[part] && !isAnswered)) continue;
      const fresh = document.createElement("template");
      fresh.innerHTML = drawn[part] = mailbox[part];
      updateChildren(element(part), fresh.content);
    }
    element("table").hidden = !mailbox.table;
    element("curves").hidden = Boolean(mailbox.table);
    document.body.ariaBusy = false;
  }

  // An element that stays keeps the keyboard's focus, its scrolling, and whatever is half typed in it.
  function updateChildren(old, fresh) {
    const [olds, freshes] = [[...old.childNodes], [...fresh.childNodes]];
    olds.slice(freshes.length).forEach((node) => node.remove());
    freshes.forEach((node, i) => (i < olds.length ? update(olds[i], node) : old.append(node)));
  }

  function update(old, fresh) {
    if (old.nodeName !== fresh.nodeName || old.name !== fresh.name) return old.replaceWith(fresh);
    if (old.nodeType !== Node.ELEMENT_NODE) {
      if (old.nodeValue !== fresh.nodeValue) old.nodeValue = fresh.nodeValue;
      return;
    }
    const { value, checked } = fresh;
    if (old.matches("[data-own], [type=file]")) return;
    for (const name of old.getAttributeNames()) if (!fresh.hasAttribute(name)) old.removeAttribute(name);
    for (const { name, value } of fresh.attributes) if (old.getAttribute(name) !== value) old.setAttribute(name, value);
    if (!(old.matches("select, tbody:not(:has(input))") && old.isEqualNode(fresh))) updateChildren(old, fresh);
    if (!old.matches("input, select, textarea") || (old.isHalfTyped && old === document.activeElement)) return;
    if (old.type === "checkbox") old.checked = checked;
    else if (old.value !== value) old.value = value;
  }

  // Files beyond the limit are only named, so that Python refuses them in its own words.
  async function sendFiles(kind, files) {
    const total = [...files].reduce((sum, file) => sum + file.size, 0);
    const read = (file) =>
      new Promise((resolve) => {
        const done = (content) => resolve({ name: file.name, size: file.size, content });
        if (total > sizeLimit) return done("");
        const reader = new FileReader();
        reader.onload = () => done(reader.result.split(",")[1] ?? "");
        reader.onerror = () => done("");
        reader.readAsDataURL(new Blob([file]));
      });
    if (!files.length) return;
    document.body.ariaBusy = true;
    send(kind, await Promise.all([...files].map(read)));
  }

  function changed({ target }) {
    target.isHalfTyped = false;
    if (target.type === "file") sendFiles(target.dataset.does, target.files);
    else if (target.dataset.does) send(target.dataset.does, target.value);
    else if (target.name && target.type === "checkbox") send("edits", [[target.name, target.checked ? "yes" : ""]]);
    else if (target.name) send("edits", [[target.name, target.value]]);
  }

  // A spreadsheet also puts HTML and a picture on the clipboard. Only its text is wanted.
  function pasted(event) {
    const [target] = event.composedPath();
    const text = event.clipboardData.getData("text/plain");
    const lines = text.replace(/\r?\n$/, "").split(/\r?\n/);
    if (target.matches?.(".plugs input, .sheet input") && (lines.length > 1 || text.includes("\t"))) {
      send("edits", spread(lines, target));
    } else if (target.id === "pasted" && lines.length > 1) {
      if (target.selectionEnd - target.selectionStart < target.value.trim().length) return; // only a correction
      send("pasted", text);
    } else if (lines.length > 1 && !target.matches?.("input[type=text]")) {
      send("pasted", text);
    } else {
      return;
    }
    target.isHalfTyped = false;
    event.preventDefault();
  }

  // The fields that some cells cover, from this one to the right and down, each with its text.
  function spread(lines, first) {
    const inSight = (parent, selector) => [...parent.querySelectorAll(selector)].filter((one) => one.offsetParent);
    const rows = inSight(first.closest("thead, tbody"), "tr");
    const [top, left] = [rows.indexOf(first.closest("tr")), inSight(first.closest("tr"), "input").indexOf(first)];
    return lines.slice(0, rows.length - top).flatMap((line, i) => {
      const inputs = inSight(rows[top + i], "input").slice(left);
      return line.split("\t").slice(0, inputs.length).map((text, j) => [inputs[j].name, text]);
    });
  }

  // Within a field that is half typed, these keys are the browser's.
  function pressed(event) {
    const [target] = event.composedPath();
    const isInField = target.matches?.("input[type=text], textarea") && target.isHalfTyped;
    const key = event.key?.toLowerCase();
    if (key === "enter" && target.matches("input")) target.isHalfTyped = false;
    if (!(event.ctrlKey || event.metaKey) || event.altKey || isInField || !["z", "y"].includes(key)) return;
    event.preventDefault();
    send(key === "y" || event.shiftKey ? "redo" : "undo");
  }

  function start(itsMailbox, limit, search) {
    [mailbox, sizeLimit] = [itsMailbox, limit];
    history.replaceState(null, "", search);
    document.addEventListener("input", (event) => (event.composedPath()[0].isHalfTyped = true));
    document.addEventListener("focusout", (event) => (event.composedPath()[0].isHalfTyped = false));
    document.addEventListener("change", changed);
    document.addEventListener("click", ({ target }) => {
      if (target.type === "file") target.value = ""; // so that the same file, chosen again, is a change too
      if (target.matches("button[data-does]")) send(target.dataset.does, target.value);
    });
    document.addEventListener("paste", pasted);
    document.addEventListener("keydown", pressed);
    document.addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dragged-over");
    });
    document.addEventListener("dragleave", () => document.body.classList.remove("dragged-over"));
    document.addEventListener("drop", (event) => {
      document.body.classList.remove("dragged-over");
      if (event.dataTransfer.files.length) event.preventDefault();
      sendFiles("files", event.dataTransfer.files);
    });
    hear();
    document.body.dataset.ready = "";
  }

  function clickRow(row) {
    if (click?.row === row) return forgetClick();
    const own = (click = { row });
    own.timer = setTimeout(() => {
      if (click === own) click = undefined;
      send("row", row);
    }, DOUBLE_CLICK);
  }

  function forgetClick() {
    clearTimeout(click?.timer);
    click = undefined;
  }

  function save({ name, content }) {
    const bytes = Uint8Array.from(atob(content), (character) => character.charCodeAt(0));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = name;
    link.click();
  }

  function lose() {
    element("lost").hidden = false;
    for (const part of document.querySelectorAll("#bar, .view")) part.inert = true;
  }

  return { start, hear, clickRow, forgetClick, save, lose };
})();
