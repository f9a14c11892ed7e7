import { defineFeature, withService } from "#framework/features";
import { OperatorPowers, operatorParts } from "#framework/operator";
import { texts } from "./lang/index.ts";
import { operatorRoutes } from "./routes.ts";
import { consoleSection } from "./views.ts";

export const operator = defineFeature({
  name: "operator",
  includes: [operatorParts],
  texts,
  routes: withService(OperatorPowers, operatorRoutes),
  sections: {
    account: [
      withService(
        OperatorPowers,
        async (powers, request) => (await powers.isOperator(request.user)) && consoleSection(request),
      ),
    ],
  },
});
