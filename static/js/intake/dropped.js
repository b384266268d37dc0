// The files of a drop, those inside folders too, each as {file, path}.

export async function droppedFiles(transfer) {
  // Both lists are emptied as soon as the event is over.
  const entries = [...transfer.items].map((item) => item.webkitGetAsEntry?.()).filter(Boolean);
  if (!entries.some((entry) => entry.isDirectory)) return [...transfer.files].map((file) => ({ file, path: file.name }));
  return (await Promise.all(entries.map(filesOf))).flat();
}

// What is sent in one request: a vendor's folder, a wiff file with the files beside it, or any other file alone.
export function grouped(files) {
  const groups = new Map();
  for (const part of files) {
    const path = part.path.match(/^.*?\.(d|raw)(?=\/)/i)?.[0] ?? part.path.replace(/(\.wiff)\.scan$/i, "$1").replace(/\.(wiff2|timeseries\.data)$/i, ".wiff");
    groups.set(path, [...(groups.get(path) ?? []), part]);
  }
  return [...groups].map(([path, parts]) => ({ path: parts.length > 1 ? path : parts[0].path, parts }));
}

async function filesOf(entry) {
  if (/^(\.|__MACOSX$|Thumbs\.db$)/.test(entry.name)) return [];
  if (entry.isFile) return [{ file: await new Promise(entry.file.bind(entry)), path: entry.fullPath.slice(1) }];
  const reader = entry.createReader();
  const found = [];
  for (;;) {
    const children = await new Promise(reader.readEntries.bind(reader)); // at most 100 at a time
    if (!children.length) return found;
    found.push(...(await Promise.all(children.map(filesOf))).flat());
  }
}
