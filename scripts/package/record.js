// For work on Plainwire itself: rewrites .plainwire.json and .plainwire-base, by which a clone's edits are later known.
// In an app, this would hide your own edits from `plainwire upgrade`, which would overwrite them.
import { source } from "./manifest.js";
import { recordVersions } from "./template/versions.js";

recordVersions(source);
