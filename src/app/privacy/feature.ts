import { defineFeature, withService } from "#framework/features";
import { AccountDeletion, privacyParts } from "#framework/privacy";
import { texts } from "./lang/index.ts";
import { privacyRoutes } from "./routes.ts";
import { accountDataSection, archiveSection } from "./views.ts";

export const privacy = defineFeature({
  name: "privacy",
  includes: [privacyParts],
  texts,
  routes: privacyRoutes,
  sections: {
    account: [
      withService(AccountDeletion, async (deletion, request) =>
        accountDataSection(request, await deletion.consequences(request.user)),
      ),
    ],
    settings: [archiveSection],
  },
});
