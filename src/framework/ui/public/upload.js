// Sends the files of a form with data-uploads in chunks, with progress. An upload that was cut off carries on.
const ATTEMPTS = 4;

for (const form of document.querySelectorAll("form[data-uploads]")) {
  const [input, bar, alert, button] = ["[type=file]", "progress", "progress + [role=alert]", "button"].map((part) =>
    form.querySelector(part),
  );
  // Files that went up before a failure, which a second try must not attach again.
  const attached = new Set();

  async function call(method, path, body, type) {
    const headers = {
      accept: "application/json",
      "x-csrf-token": form.elements._csrf.value,
      ...(type && { "content-type": type }),
    };
    const answer = await fetch(form.dataset.uploads + path, { method, headers, body });
    const envelope = answer.status === 204 ? {} : await answer.json();
    if (!answer.ok) throw Object.assign(new Error(envelope.message), { status: answer.status });
    return envelope.data;
  }

  async function sendChunk(path, chunk, attempt = 1) {
    try {
      await call("PUT", path, chunk, "application/octet-stream");
    } catch (error) {
      if (attempt === ATTEMPTS || (error.status < 500 && error.status !== 408)) throw error;
      await new Promise((resolve) => setTimeout(resolve, 500 * attempt));
      await sendChunk(path, chunk, attempt + 1);
    }
  }

  async function send(file) {
    const key = JSON.stringify([form.dataset.uploads, file.name, file.size, file.lastModified]);
    if (attached.has(key)) return;
    const earlier = localStorage.getItem(key);
    const resumed =
      earlier &&
      (await call("GET", `/${earlier}`).catch((error) => (error.status === 404 ? null : Promise.reject(error))));
    const upload =
      resumed || (await call("POST", "", JSON.stringify({ name: file.name, size: file.size }), "application/json"));
    localStorage.setItem(key, upload.id);
    bar.value += upload.received_bytes;
    for (const index of upload.missing) {
      const chunk = file.slice(index * upload.chunk_bytes, (index + 1) * upload.chunk_bytes);
      await sendChunk(`/${upload.id}/${index}`, chunk);
      bar.value += chunk.size;
    }
    await call("POST", `/${upload.id}`);
    localStorage.removeItem(key);
    attached.add(key);
  }

  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const files = [...input.files];
    Object.assign(bar, { hidden: false, value: 0, max: files.reduce((sum, { size }) => sum + size, 0) || 1 });
    [button.disabled, alert.hidden] = [true, true];
    try {
      for (const file of files) await send(file);
      form.reset();
      // After a refusal the page's address is the form's action, which a reload would post to again.
      location.assign(form.elements._page.value);
    } catch (error) {
      Object.assign(alert, { hidden: false, textContent: error.status ? error.message : form.dataset.interrupted });
      button.disabled = false;
    }
  });
}
