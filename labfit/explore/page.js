// What Bokeh has no widget for: files that are dropped, pasted or saved, and the change of view.
const labfit = (() => {
  const TYPING_PAUSE = 400; // ms without a key, after which the pasted cells are read
  const element = (id) => document.getElementById(id);

  function start(mailbox, sizeLimit) {
    const pasted = element("pasted");
    let count = 0; // so that the same file, dropped again, is a change too
    let typing;
    // Cells that replace all the earlier ones are another table, and must not pass for a correction of that one.
    let pastedTables = 0;
    let isAnotherTable = true;

    // A file beyond the limit is only named, so that Python refuses it in its own words.
    function send(file) {
      const post = (content) => (mailbox.upload = { name: file.name, size: file.size, content, count: ++count });
      wait(true);
      if (file.size > sizeLimit) return post("");
      const reader = new FileReader();
      reader.onload = () => post(reader.result.split(",")[1] ?? "");
      reader.onerror = () => post("");
      reader.readAsDataURL(new Blob([file]));
    }

    function sendPasted() {
      clearTimeout(typing);
      typing = setTimeout(() => {
        if (!pasted.value.trim()) return;
        if (isAnotherTable) pastedTables++;
        isAnotherTable = false;
        send(new File([pasted.value], `pasted${pastedTables}.txt`));
      }, TYPING_PAUSE);
    }

    function sendFirst(files) {
      if (!files.length) return;
      pasted.value = "";
      send(files[0]);
    }

    pasted.addEventListener("beforeinput", () => {
      if (pasted.selectionEnd - pasted.selectionStart >= pasted.value.trim().length) isAnotherTable = true;
    });
    pasted.addEventListener("input", sendPasted);
    element("file").addEventListener("change", (event) => sendFirst(event.target.files));
    element("file").addEventListener("click", (event) => (event.target.value = ""));
    document.addEventListener("paste", (event) => {
      const cells = event.clipboardData.getData("text/plain");
      const isInField = event.composedPath()[0].matches?.("input[type=text], textarea");
      if (isInField || !cells.trim().includes("\n")) return;
      pasted.value = cells;
      isAnotherTable = true;
      sendPasted();
    });
    document.addEventListener("dragover", (event) => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      document.body.classList.add("dragged-over");
    });
    document.addEventListener("dragleave", () => document.body.classList.remove("dragged-over"));
    document.addEventListener("drop", (event) => {
      document.body.classList.remove("dragged-over");
      if (event.dataTransfer.files.length) event.preventDefault();
      sendFirst(event.dataTransfer.files);
    });
    show(mailbox.view);
    document.body.dataset.ready = "";
  }

  function show(view) {
    for (const section of document.querySelectorAll(".view")) section.hidden = section.id !== view;
  }

  function wait(isWaiting) {
    document.body.ariaBusy = isWaiting;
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
    for (const part of document.querySelectorAll("header, .view")) part.inert = true;
  }

  return { start, show, wait, save, lose };
})();
