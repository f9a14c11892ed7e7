import { BaseSequencer } from "vitest/node";

// Each of these builds whole apps, one step after another. Started last, it would run on while the other cores are idle.
const LONGEST = /framework\/(\w+\/)?(generate|upgrade|lived-in|remove-feature|tutorial|clone|package)\.test\.ts$/;

/** Starts the longest files first, and keeps each project's files together so that they can share workers. */
export default class LongestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ project, moduleId }) => (project.name !== "sqlite" ? 2 : LONGEST.test(moduleId) ? 0 : 1);
    return (await super.sort(files)).sort((a, b) => rank(a) - rank(b));
  }
}
