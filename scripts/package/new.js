import { cpSync, existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { Refusal, readJson, source, writeJson } from "./manifest.js";
import { LOCK, recordVersions, shipped } from "./template/versions.js";

/** Makes an app from the files that the package lists, less those that make it a package. */
export function newApp(folder) {
  const app = resolve(folder);
  if (existsSync(app) && (!statSync(app).isDirectory() || readdirSync(app).some((name) => name !== ".git"))) {
    throw new Refusal(`${folder} exists and is not empty.\nName a new folder.`);
  }
  const [ignore, lock] = [".gitignore", LOCK].map((path) => shipped(source, path));

  const { files, bin, description, ...manifest } = readJson(join(source, "package.json"));
  for (const path of files.filter((each) => !each.startsWith("scripts/package")))
    cpSync(join(source, path), join(app, path), { recursive: true });
  cpSync(join(source, ignore), join(app, ".gitignore"));

  const name =
    basename(app)
      .toLowerCase()
      .replace(/[^a-z\d]+/g, "-")
      .replace(/^-|-$/g, "") || "app";
  const { prepare, bench, ...scripts } = manifest.scripts;
  writeJson(join(app, "package.json"), { ...manifest, name, private: true, scripts });
  const locked = { ...readJson(join(source, lock)), name };
  locked.packages[""] = { ...locked.packages[""], name, bin: undefined };
  writeJson(join(app, "package-lock.json"), locked);
  recordVersions(app);
  console.log(`Made ${folder}. Start it with:\n  cd ${/\s/.test(folder) ? `"${folder}"` : folder}\n  npm start`);
}
