import { DefaultReporter } from "vitest/node";

/** Lists only what fails, so that it is on the first screen. A terminal also gets the running totals. */
export default class FailuresOnly extends DefaultReporter {
  printTestModule(testModule) {
    if (testModule.state() === "failed") super.printTestModule(testModule);
  }

  printTestCase(moduleState, test) {
    const { state, errors } = test.result();
    if (state !== "failed") return;
    super.printTestCase(moduleState, test);
    this.log(`     ${String(errors[0]?.message).split("\n")[0]}`);
  }
}
