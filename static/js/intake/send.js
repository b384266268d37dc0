// Sending one file with progress, which fetch cannot report.
import { withKey } from "../forms/once.js";
import { csrfToken } from "../site.js";

const BROKE_OFF = "The upload was interrupted. Check the connection, and that the file is still there.";

export const sendFile = (url, body, onProgress) => withKey(url, (key) => send(url, body, key, onProgress));

function send(url, body, key, onProgress) {
  return new Promise((resolve, reject) => {
    const request = new XMLHttpRequest();
    request.open("POST", url);
    request.responseType = "json";
    request.setRequestHeader("Accept", "application/json");
    request.setRequestHeader("X-CSRFToken", csrfToken());
    request.setRequestHeader("Idempotency-Key", key);
    request.upload.addEventListener("progress", ({ loaded, total }) => onProgress(total ? loaded / total : 0));
    for (const type of ["error", "abort"]) request.addEventListener(type, () => reject(new Error(BROKE_OFF)));
    request.addEventListener("load", () => {
      if (request.status === 200 && request.response) return resolve(request.response);
      const fallback = request.status === 413 ? "The file is too large for the server." : `The server answered with status ${request.status}.`;
      reject(Object.assign(new Error(request.response?.error ?? fallback), { status: request.status, seen: request.response?.seen }));
    });
    request.send(body);
  });
}
