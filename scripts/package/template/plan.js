import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { filesOf, Refusal, source } from "../manifest.js";
import { linesOf, withLineEnd } from "../merge/diff.js";
import { isMergedByKey, mergeFile } from "../merge/file.js";
import { conflictsIn, markers } from "../merge/lines.js";
import { readTextFile } from "../text-file.js";
import { withoutNewExamples } from "./examples.js";
import { featuresLeftOut, withoutFeatures } from "./features.js";
import { filesImportedBy, lostImports, lostNames } from "./lost-names.js";
import { MOVED } from "./moved.js";
import { newLock, withoutMovedPackages } from "./packages.js";
import { BASE, baseOf, encodeVersion, LOCK, templateIn } from "./versions.js";

const isMigration = (path) => /\/migrations\/\d[^/]*$/.test(path);
const isCode = (path) => /\.[cm]?[jt]s$/.test(path) && !/^test\/(framework|bench)\/|^scripts\/package\//.test(path);

/** What bringing an app's template up to this package's would do. Making one changes nothing. */
export class TemplatePlan {
  /** By path: `{ verb, before, after }`, where a text is `undefined` if there is no file. `after` may have markers. */
  files = new Map();
  /** Each `{ path, line, problem }`, and `ours` and `theirs` if markers can show it. */
  conflicts = [];
  /** What is left as it is, and why. */
  notices = [];
  /** Whether there is nothing to do. */
  isCurrent;
  #app;
  #base;
  #fresh;
  #nextBase;

  constructor(app, known) {
    this.#app = app;
    const bootstrap = this.#read("bootstrap.ts");
    if (!/^(export )?const features\b/m.test(bootstrap)) {
      const fix = 'After a plain "plainwire upgrade", follow "Moving to feature folders" in docs/upgrading.md.';
      throw new Refusal(`This app has no feature folders, which --all needs.\n${fix}`);
    }
    const base = baseOf(app, known);
    const fresh = withoutNewExamples(base, templateIn(source));
    const { removed, taken } = featuresLeftOut(app, bootstrap, base, fresh);
    this.#nextBase = withoutFeatures(fresh, taken);
    [this.#base, this.#fresh] = [base, this.#nextBase].map((version) => withoutFeatures(version, removed));
    this.#base.set("package.json", withoutMovedPackages(base, fresh));
    for (const name of taken) this.notices.push(`The new feature "${name}" is left out, since the app uses that name.`);

    const paths = [...new Set([...this.#base.keys(), ...this.#fresh.keys()])].filter((path) => path !== LOCK).sort();
    const moved = this.#planMoves();
    for (const path of paths) if (!moved.includes(path) && !isMergedByKey(path)) this.#planFile(path);
    const code = this.#codeAfter();
    this.#keepTestHelpers(code);
    // These go last, since they keep the texts and packages that the merged code uses.
    for (const path of paths.filter(isMergedByKey)) this.#planFile(path, (key) => this.#usesKey(code, path, key));
    this.#planLock();
    this.#findLostImports(code, fresh);
    this.isCurrent = this.files.size + this.conflicts.length === 0 && this.#isRecorded(base);
  }

  /** The files in which the app still has an earlier conflict's markers. */
  unsettled() {
    const paths = new Set([...this.#fresh.keys(), ...filesOf(this.#app, "src/app").filter(isCode)]);
    return [...paths].filter((path) => conflictsIn(this.#read(path) ?? "").length > 0);
  }

  /** For `replaceFiles`. A file keeps its encoding and line ends. */
  changes() {
    const bytesOf = (path, text) => readTextFile(this.#app, path)?.encode?.(text) ?? Buffer.from(text);
    const changes = [...this.files].map(([path, { after }]) => [
      path,
      after === undefined ? {} : { bytes: bytesOf(path, after) },
    ]);
    return new Map([...changes, [BASE, { bytes: encodeVersion(this.#nextBase) }]]);
  }

  #isRecorded(base) {
    const isSame =
      base.size === this.#nextBase.size && [...base].every(([path, text]) => this.#nextBase.get(path) === text);
    return isSame && existsSync(join(this.#app, BASE));
  }

  #read(path) {
    return readTextFile(this.#app, path)?.text;
  }

  #set(path, verb, after) {
    const before = this.#read(path);
    if (after !== before) this.files.set(path, { verb, before, after });
  }

  /** Gives the paths, old and new, that it has dealt with. */
  #planMoves() {
    return Object.entries(MOVED).flatMap(([from, to]) => {
      const hasMoved = this.#base.has(from) && !this.#base.has(to) && this.#fresh.has(to) && !this.#fresh.has(from);
      if (!hasMoved || this.#read(from) === undefined || this.#read(to) !== undefined) return [];
      if (this.#read(from) === this.#base.get(from)) this.#set(to, "add", this.#fresh.get(to));
      else if (!this.#merge(from, to)) return [from, to];
      this.#set(from, "remove", undefined);
      return [from, to];
    });
  }

  #planFile(path, isUsed) {
    const [old, own, fresh] = [this.#base.get(path), this.#read(path), this.#fresh.get(path)];
    if (fresh === old || fresh === own) return;
    if (isMigration(path) && (own !== undefined || old !== undefined)) this.#leaveMigration(path, old, own, fresh);
    else if (own === undefined && old === undefined) this.#set(path, "add", fresh);
    else if (own === undefined) this.notices.push(`${path} has changed in the template, and stays deleted.`);
    else if (fresh === undefined) this.#planDropped(path, old, own);
    else if (isMergedByKey(path)) this.#merge(path, path, isUsed);
    else if (own === old) this.#set(path, "replace", fresh);
    else if (old !== undefined) this.#merge(path, path);
    else this.#conflictOverWhole(path, fresh, "The template now has a file of this name too.");
  }

  #leaveMigration(path, old, own, fresh) {
    if (own === undefined) return;
    if (fresh !== undefined) this.notices.push(`${path} differs from the template's. A migration is never changed.`);
    else if (own === old) this.notices.push(`${path} stays, though the template no longer lists it from there.`);
    else
      this.conflicts.push({
        path,
        line: 1,
        problem: "You edited this migration, and the template no longer lists it from here.",
      });
  }

  #planDropped(path, old, own) {
    if (own === old) this.#set(path, "remove", undefined);
    else if (!path.startsWith("src/"))
      this.notices.push(`${path} has left the template. It stays, since you edited it.`);
    else
      this.#conflictOverWhole(
        path,
        "",
        "You edited this file, and the template no longer uses it, so your edit would stop working.",
      );
  }

  #conflictOverWhole(path, fresh, problem) {
    const { text, isText } = readTextFile(this.#app, path);
    if (isText) this.#set(path, "mark", markers(withLineEnd(text), withLineEnd(fresh)));
    this.conflicts.push({ path, line: 1, problem, isWhole: true });
  }

  /** Merges the app's file at `from` into `to`. Gives false if it can't be read. */
  #merge(from, to, isUsed) {
    const [old = "{}", fresh] = [this.#base.get(from), this.#fresh.get(to)];
    const { text: own, isText } = readTextFile(this.#app, from);
    let merged;
    try {
      if (!isText) throw new SyntaxError("It is not UTF-8 text");
      if (conflictsIn(own).length > 0) throw new SyntaxError("It still has the markers of an earlier conflict");
      merged = mergeFile(to, [old, own, fresh], isUsed);
    } catch (error) {
      if (!(error instanceof SyntaxError)) throw error;
      this.conflicts.push({
        path: from,
        line: 1,
        problem: `It can't be merged. ${error.message}.`,
        isUnreadable: true,
      });
      return false;
    }
    const conflicts = conflictsIn(merged);
    this.#set(to, conflicts.length > 0 ? "mark" : own === old ? "replace" : "merge", merged);
    for (const { ours, theirs, line } of conflicts) {
      const at = ours === "" ? -1 : own.indexOf(ours);
      const place = { path: from, line: at < 0 ? line : linesOf(own.slice(0, at + 1)).length };
      this.conflicts.push({
        ...place,
        marked: { path: to, line },
        problem: "You and the template changed the same lines.",
        ours,
        theirs,
      });
    }
    if (isCode(to) && conflicts.length === 0) this.conflicts.push(...lostNames(to, { old, fresh, merged }));
    return true;
  }

  /** The app's code, as it will be. */
  #codeAfter() {
    const present = ["bootstrap.ts", "config.ts", "src/app", "test", "scripts"].flatMap((path) =>
      filesOf(this.#app, path),
    );
    const paths = [...new Set([...present, ...this.files.keys()])].filter(isCode);
    const entries = paths.map((path) => [path, this.files.has(path) ? this.files.get(path).after : this.#read(path)]);
    return new Map(entries.filter(([, text]) => text !== undefined));
  }

  /** A file under test/ that the template dropped is harmless, so it stays while one of the app's tests imports it. */
  #keepTestHelpers(code) {
    // The loop also reaches the files that it adds, and so keeps what those import.
    for (const [path, text] of code) {
      for (const { target } of filesImportedBy(path, text)) {
        const planned = this.files.get(target);
        if (!target.startsWith("test/") || planned?.verb !== "remove") continue;
        this.files.delete(target);
        code.set(target, planned.before);
        this.notices.push(`${target} has left the template. It stays, since your tests import it.`);
      }
    }
  }

  #planLock() {
    const manifest = this.files.get("package.json")?.after ?? this.#read("package.json");
    const lock = newLock(this.#read(LOCK), manifest, this.#base, this.#fresh);
    if (lock) this.#set(LOCK, "replace", lock);
  }

  /** `shipped` is the new template with all its features, since an import of one that is left out is lost too. */
  #findLostImports(code, shipped) {
    const absent = [...shipped].filter(([path]) => !code.has(path));
    const changed = [...this.files].map(([path, { before }]) => [path, before ?? ""]);
    const earlier = new Map([...absent, ...changed].filter(([path]) => isCode(path)));
    const wholeFiles = this.conflicts.filter(({ isWhole }) => isWhole).map(({ path }) => path);
    this.conflicts.push(...lostImports(code, earlier).filter(({ path }) => !wholeFiles.includes(path)));
  }

  /** Whether code that the app wrote or edited has a text of the catalogue that is for it, or imports a package. */
  #usesKey(code, file, key) {
    const isPackage = file === "package.json";
    const folder = isPackage ? "" : `${posix.dirname(posix.dirname(file))}/`;
    const spellings = [JSON.stringify(key), ...(isPackage ? [`"${key}/`] : [])];
    const isApps = (path, text) => path.startsWith(folder) && text !== this.#fresh.get(path);
    return [...code].some(([path, text]) => isApps(path, text) && spellings.some((each) => text.includes(each)));
  }
}
