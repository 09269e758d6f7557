// Validates every object in the YAML files given against the Kubernetes and KEDA schemas.
// Prints one line for each, and exits with 1 if any is invalid.
import { readFileSync } from "node:fs";
import { parseAllDocuments } from "yaml";

// The schemas accept unknown fields, which a cluster refuses or drops. A validator reads every field that its
// schema knows, so the fields that it never reads are the unknown ones.
function watched(value, path, unread) {
  if (value === null || typeof value !== "object") return value;
  if (Array.isArray(value)) return value.map((item, index) => watched(item, `${path}/${index}`, unread));
  const fields = Object.entries(value).map(([key, field]) => {
    unread.add(`${path}/${key}`);
    return [key, watched(field, `${path}/${key}`, unread)];
  });
  return new Proxy(Object.fromEntries(fields), {
    get(target, key) {
      unread.delete(`${path}/${String(key)}`);
      return target[key];
    },
  });
}

async function problemOf(manifest) {
  const library = manifest.apiVersion.startsWith("keda.sh/") ? "@kubernetes-models/keda" : "kubernetes-models";
  const module = await import(`${library}/${manifest.apiVersion}/${manifest.kind}`).catch(() => null);
  if (module === null) return "no schema for this kind and version";
  const unread = new Set();
  try {
    module[manifest.kind].prototype.validate.call(watched(manifest, "", unread));
  } catch (error) {
    return error.message;
  }
  return unread.size > 0 ? `unknown field ${[...unread][0]}` : null;
}

for (const file of process.argv.slice(2)) {
  // Kubernetes reads YAML 1.1, in which a bare `no` or `on` is a boolean.
  for (const document of parseAllDocuments(readFileSync(file, "utf8"), { version: "1.1" })) {
    const manifest = document.toJS();
    if (manifest === null) continue;
    const problem = document.errors[0]?.message ?? (await problemOf(manifest));
    console.log(problem === null ? `valid ${manifest.kind}` : `invalid ${manifest.kind}: ${problem}`);
    if (problem !== null) process.exitCode = 1;
  }
}
