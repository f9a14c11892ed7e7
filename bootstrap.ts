// The whole app, wired by hand. What a feature adds is in its src/app/<name>/feature.ts. The imports are at the end.

const features = [
  // One a line, in alphabetical order.
  accounts,
  billing,
  home,
  notes,
  operator,
  privacy,
  webhooks,
  workspace,
];

/** Every binding, as a closure. Nothing is built, opened or started until it is asked for. */
export function createApp(config: Config): Container {
  const container = new Container();
  setUpBasics(container, config);
  setUpEvents(container, config);
  setUpStores(container, config);
  setUpJobs(container, config);
  setUpMail(container, config);
  setUpSessions(container, config);
  setUpSignIn(container, config);
  setUpUsersAndTeams(container, config);
  setUpRouter(container, config);
  setUpServer(container, config);
  setUpConsole(container, config);
  // The features' own, in alphabetical order.
  bindAccounts(container, config);
  bindBilling(container, config);
  bindHome(container, config);
  bindNotes(container);
  bindOperator(container, config);
  bindPrivacy(container, config);
  bindWebhooks(container);
  bindWorkspace(container);
  return container;
}

const frameworkTables = [accountTables, sessionTables, queueTables, scheduleTables, authTables, localTimeTables];
const baseModels = [...frameworkTables.flatMap<Model>(({ models }) => models), Translation];

/** Every model. */
export const models: Model[] = [...baseModels, ...features.flatMap((feature) => feature.models ?? [])];

// The features

function bindAccounts(container: Container, config: Config): void {
  const devMailbox = config.env === "development" && !config.mail.smtp;
  container.instance(ApiLimit, { name: "api", attempts: config.http.apiRateLimit, windowSeconds: 60 });
  container.singleton(Welcomer, (c) => {
    return new Welcomer({ users: c.make(UserRepository), workspaces: c.make(Workspaces), email: c.make(EmailService) });
  });
  container.singleton(CredentialNotices, (c) => {
    return new CredentialNotices({ users: c.make(UserRepository), email: c.make(EmailService) });
  });
  container.bind(SignupController, (c) => {
    return new SignupController({ signups: c.make(SignupService), auth: c.make(Authenticator), devMailbox });
  });
  container.bind(SessionController, (c) => {
    return new SessionController({
      auth: c.make(Authenticator),
      oauth: c.make(OAuth),
      maySignUp: config.signup === "open",
    });
  });
  container.bind(ConfirmationController, (c) => {
    return new ConfirmationController({ auth: c.make(Authenticator), links: c.make(ConfirmationLinks), devMailbox });
  });
  container.bind(ProviderController, (c) => new ProviderController(c.make(LinkedProviders)));
  container.bind(PasswordResetController, (c) => {
    return new PasswordResetController({
      resets: c.make(PasswordResetService),
      auth: c.make(Authenticator),
      keys: c.make(ApiKeys),
      invitations: c.make(Invitations),
      devMailbox,
    });
  });
  container.bind(AccountController, (c) => {
    return new AccountController({
      users: c.make(UserRepository),
      auth: c.make(Authenticator),
      devices: c.make(Devices),
      history: c.make(SignInHistory),
      passwords: c.make(PasswordResetService),
      emails: c.make(EmailChangeService),
      sections: c.make(Features).sections.account,
    });
  });
  container.bind(TwoFactorController, (c) => {
    return new TwoFactorController({
      twoFactor: c.make(TwoFactor),
      auth: c.make(Authenticator),
      guards: c.make(Guards),
      workspaces: c.make(Workspaces),
    });
  });
  container.bind(AuthApiController, (c) => {
    const workspaces = c.make(Workspaces);
    return new AuthApiController({
      auth: c.make(Authenticator),
      tokens: c.make(ApiTokens),
      workspaces,
      signups: c.make(SignupService),
    });
  });
}

function bindBilling(container: Container, { billing: settings, signup }: Config): void {
  const parts = (c: Container) => ({ settings, plans: PLANS, db: c.make(Database), workspaces: c.make(Workspaces) });
  container.instance(BillingSettings, settings);
  if (settings.driver !== "none")
    container.singleton(AllowanceOf, (c) => (standing) => termsFor(standing, c.make(Clock).now()));
  container.instance(WhoChangesPlans, settings.driver === "stripe" ? "owner" : "operator");
  container.singleton(StripeBilling, (c) => {
    return new StripeBilling({
      ...parts(c),
      graceDays: GRACE_DAYS,
      currency: CURRENCY,
      permission: "billing.manage",
      mails: { paymentFailed: PaymentFailedMail, failedAgain: PaymentFailedAgainMail, paidTwice: PaidTwiceMail },
      cache: c.make(Cache),
      queue: c.make(Queue),
      email: c.make(EmailService),
      log: c.make(Logger),
    });
  });
  container.singleton(BillingCommands, (c) => {
    const billing = () => c.make(StripeBilling);
    return billingCommands({ ...parts(c), billing, quotas: c.make(Quotas), terminal: c.make(Terminal) });
  });
  container.bind(BillingController, (c) => {
    return new BillingController({
      settings,
      quotas: c.make(Quotas),
      billing: c.make(StripeBilling),
      clock: c.make(Clock),
      maySignUp: signup === "open",
    });
  });
}

function bindHome(container: Container, config: Config): void {
  container.bind(HomeController, (c) => {
    return new HomeController({
      db: c.make(Database),
      workspaces: c.make(Workspaces),
      maySignUp: config.signup === "open",
      sections: c.make(Features).sections.landing,
    });
  });
}

function bindNotes(container: Container): void {
  container.singleton(NoteService, (c) => new NoteService(recordParts(c, models)));
  container.singleton(
    NoteExporter,
    (c) => new NoteExporter({ records: c.make(NoteService), email: c.make(EmailService) }),
  );
  container.singleton(NoteAttachmentService, (c) => {
    return new NoteAttachmentService({
      db: c.make(Database),
      files: c.make(Files),
      queue: c.make(Queue),
      uploads: c.make(Uploads),
      quotas: c.make(Quotas),
    });
  });
  container.bind(NotePages, (c) => new NotePages(c.make(NoteService), c.make(NoteAttachmentService)));
  container.bind(NoteAttachmentController, (c) => new NoteAttachmentController(c.make(NoteAttachmentService)));
  container.bind(NoteApi, (c) => new NoteApi(c.make(NoteService)));
}

function bindOperator(container: Container, config: Config): void {
  const parts = (c: Container) => ({
    db: c.make(Database),
    users: c.make(UserRepository),
    powers: c.make(OperatorPowers),
    terminal: c.make(Terminal),
  });
  container.singleton(OperatorDirectory, (c) => new OperatorDirectory(c.make(Database)));
  container.singleton(OperatorPowers, (c) => {
    return new OperatorPowers({
      db: c.make(Database),
      workspaces: c.make(Workspaces),
      audit: c.make(AuditTrail),
      twoFactor: c.make(TwoFactor),
      needsTwoFactor: config.production,
    });
  });
  container.singleton(OperatorCommands, (c) => operatorCommands(parts(c)));
  container.bind(OperatorConsoleController, (c) => {
    return new OperatorConsoleController({
      directory: c.make(OperatorDirectory),
      powers: c.make(OperatorPowers),
      workspaces: c.make(Workspaces),
      queue: c.make(Queue),
      schedule: c.make(Schedule),
      sections: c.make(Features).sections.operator,
    });
  });
  container.bind(OperatorTenantsController, (c) => {
    return new OperatorTenantsController({
      ...parts(c),
      directory: c.make(OperatorDirectory),
      team: c.make(Team),
      quotas: c.make(Quotas),
      clock: c.make(Clock),
    });
  });
}

function bindPrivacy(container: Container, config: Config): void {
  const parts = (c: Container) => ({
    db: c.make(Database),
    features: c.make(Features),
    workspaces: c.make(Workspaces),
  });
  container.singleton(AccountExport, (c) => {
    const storage = { files: c.make(Files), url: config.http.url };
    return new AccountExport({ ...parts(c), twoFactor: c.make(TwoFactor), storage });
  });
  container.singleton(AccountDeletion, (c) => {
    return new AccountDeletion({ ...parts(c), team: c.make(Team), sessions: c.make(Sessions) });
  });
  container.singleton(Retention, (c) => {
    return new Retention({ ...parts(c), settings: config.retention, files: c.make(Files), queue: c.make(Queue) });
  });
  container.singleton(ArchiveService, (c) => {
    const models = [...baseModels, ...c.make(Features).models];
    return new ArchiveService({
      ...parts(c),
      archives: new WorkspaceArchives({ ...parts(c), files: c.make(Files), models }),
      users: c.make(UserRepository),
      audit: c.make(AuditTrail),
      queue: c.make(Queue),
      email: c.make(EmailService),
      mail: ArchiveMail,
    });
  });
  container.bind(ArchiveController, (c) => new ArchiveController(c.make(ArchiveService)));
  container.bind(PrivacyController, (c) => {
    return new PrivacyController({
      exports: c.make(AccountExport),
      deletion: c.make(AccountDeletion),
      auth: c.make(Authenticator),
      guards: c.make(Guards),
      devices: c.make(Devices),
      history: c.make(SignInHistory),
      providers: c.make(LinkedProviders),
    });
  });
}

function bindWebhooks(container: Container): void {
  const parts = (c: Container) => ({
    db: c.make(Database),
    workspaces: c.make(Workspaces),
    features: c.make(Features),
    outbound: c.make(Outbound),
  });
  container.singleton(WebhookEndpoints, (c) => {
    return new WebhookEndpoints({
      ...parts(c),
      users: c.make(UserRepository),
      queue: c.make(Queue),
      email: c.make(EmailService),
      permission: "webhooks.manage",
      offMail: EndpointOffMail,
    });
  });
  container.singleton(
    WebhookPublisher,
    (c) => new WebhookPublisher({ ...parts(c), endpoints: c.make(WebhookEndpoints) }),
  );
  container.singleton(WebhookSender, (c) => new WebhookSender({ ...parts(c), endpoints: c.make(WebhookEndpoints) }));
  container.bind(WebhookPagesController, (c) => new WebhookPagesController(c.make(WebhookEndpoints), c.make(Clock)));
  container.bind(WebhookApiController, (c) => new WebhookApiController(c.make(WebhookEndpoints)));
}

function bindWorkspace(container: Container): void {
  container.singleton(WorkspaceCleanUp, (c) => new WorkspaceCleanUp({ queue: c.make(Queue), cache: c.make(Cache) }));
  container.singleton(DashboardFigures, (c) => {
    return new DashboardFigures({ db: c.make(Database), cache: c.make(Cache), counted: c.make(Features).counted });
  });
  container.singleton(SeedCommand, (c) => {
    return seedCommand({
      db: c.make(Database),
      users: c.make(UserRepository),
      workspaces: c.make(Workspaces),
      samples: c.make(Features).samples,
      terminal: c.make(Terminal),
    });
  });
  container.singleton(CreateWorkspaceCommand, (c) => {
    return createWorkspaceCommand({
      db: c.make(Database),
      users: c.make(UserRepository),
      workspaces: c.make(Workspaces),
      resets: c.make(PasswordResetService),
      email: c.make(EmailService),
      events: c.make(Events),
      router: () => c.make(Router),
      terminal: c.make(Terminal),
    });
  });
  container.bind(WorkspaceController, (c) => new WorkspaceController(c.make(Workspaces)));
  container.bind(DashboardController, (c) => {
    return new DashboardController({ figures: c.make(DashboardFigures), features: c.make(Features) });
  });
  container.singleton(ActivityFeed, (c) => new ActivityFeed({ db: c.make(Database), features: c.make(Features) }));
  container.bind(ActivityController, (c) => new ActivityController(c.make(ActivityFeed)));
  container.bind(MemberController, (c) => {
    return new MemberController({
      team: c.make(Team),
      invitations: c.make(Invitations),
      workspaces: c.make(Workspaces),
      guards: c.make(Guards),
      quotas: c.make(Quotas),
      keys: c.make(ApiKeys),
      twoFactor: c.make(TwoFactor),
    });
  });
  container.bind(InvitationController, (c) => {
    return new InvitationController({ invitations: c.make(Invitations), auth: c.make(Authenticator) });
  });
  container.bind(SettingsController, (c) => {
    return new SettingsController({
      team: c.make(Team),
      workspaces: c.make(Workspaces),
      twoFactor: c.make(TwoFactor),
      sections: c.make(Features).sections,
    });
  });
  container.singleton(WorkspaceProfiles, (c) => {
    return new WorkspaceProfiles({ db: c.make(Database), files: c.make(Files), workspaces: c.make(Workspaces) });
  });
  container.bind(ProfileController, (c) => {
    return new ProfileController({ profiles: c.make(WorkspaceProfiles), files: c.make(Files) });
  });
  container.bind(ApiKeyController, (c) => {
    return new ApiKeyController({ keys: c.make(ApiKeys), roles: c.make(Roles), clock: c.make(Clock) });
  });
}

// The framework

const LimitsCache = token<Cache>("LimitsCache");
const AccessCache = token<Cache>("AccessCache");
const SessionStorage = token<SessionStore>("SessionStorage");

const apiInfo = (config: Config) => ({ title: `${config.name} API`, version: "1" });

function setUpBasics(container: Container, config: Config): void {
  container.singleton(Features, (c) => new Features({ features, migrations: appMigrations, container: c }));
  container.singleton(Clock, () => new Clock());
  container.singleton(Outbound, () => new Outbound({ settings: config.outbound }));
  container.singleton(Terminal, () => new Terminal());
  container.singleton(Logger, (c) => {
    return new Logger({ settings: config.log, clock: c.make(Clock), terminal: c.make(Terminal) });
  });
  container.singleton(Metrics, (c) => new Metrics({ settings: config.metrics, log: c.make(Logger) }));
  container.singleton(Tracing, (c) => new Tracing({ settings: config.tracing, log: c.make(Logger) }));
  container.singleton(Languages, (c) => {
    const load = () => storedTexts(c.make(Database));
    const stored = config.storedTranslations ? { load, clock: c.make(Clock), log: c.make(Logger) } : undefined;
    return new Languages({ default: "en", catalogues: catalogues(), folders: c.make(Features).texts, stored });
  });
}

function setUpEvents(container: Container, config: Config): void {
  container.singleton(Events, (c) => {
    const log = c.make(Logger);
    const events = new Events({
      clock: c.make(Clock),
      log,
      container: c,
      transactions: () => c.make(Database),
      limits: config.listeners,
    });
    events.subscribe(securityLogging);
    events.subscribe(slowRequestLogging(log, config.http.slowMs));
    events.subscribe(slowQueryLogging(log, config.queries.slowMs));
    events.subscribe(measuring(c.make(Metrics), { db: () => c.make(Database), queue: () => c.make(Queue) }));
    events.subscribe(auditing(() => c.make(AuditTrail), c.make(Features).audited));
    events.subscribe(dropStaleFigures(c.make(Features).counted));
    c.make(Features).addListeners(events);
    return events;
  });
  container.singleton(SecurityLog, (c) => new SecurityLog({ log: c.make(Logger), cache: c.make(LimitsCache) }));
  container.singleton(AuditTrail, (c) => new AuditTrail(c.make(Database)));
}

function setUpStores(container: Container, config: Config): void {
  container.singleton(QueryMonitor, (c) => {
    return new QueryMonitor({ settings: config.queries, log: c.make(Logger), clock: c.make(Clock) });
  });
  container.singleton(Database, (c) => {
    return new Database({
      settings: config.database,
      clock: c.make(Clock),
      log: c.make(Logger),
      events: c.make(Events),
      cache: c.make(Cache),
      appKey: config.keys,
      observers: [c.make(QueryMonitor).observe, c.make(Tracing).observe],
    });
  });
  container.singleton(Migrator, (c) => {
    const framework = frameworkTables.flatMap(({ migrations }) => migrations);
    return new Migrator(c.make(Database), { framework, app: c.make(Features).migrations });
  });
  container.singleton(Cache, (c) => {
    return new Cache({ settings: config.cache, clock: c.make(Clock), log: c.make(Logger), events: c.make(Events) });
  });
  container.singleton(LimitsCache, (c) => {
    return new Cache({ settings: config.limits, clock: c.make(Clock), log: c.make(Logger) });
  });
  container.singleton(AccessCache, (c) => {
    return new Cache({ settings: config.access, clock: c.make(Clock), log: c.make(Logger) });
  });
  container.singleton(Files, (c) => new Files({ settings: config.files, clock: c.make(Clock), appKey: config.keys }));
  container.singleton(Uploads, (c) => new Uploads({ files: c.make(Files), clock: c.make(Clock) }));
}

function setUpJobs(container: Container, config: Config): void {
  container.singleton(Queue, (c) => {
    const queue = new Queue({
      settings: config.queue,
      appKey: config.keys,
      container: c,
      db: c.make(Database),
      log: c.make(Logger),
      events: c.make(Events),
      startSpan: c.make(Tracing).startSpan,
    });
    queue.handle(SendMail, [EmailService, "deliver"]);
    queue.handle(DeleteTenantFiles, [Files, "deleteTenant"]);
    c.make(Features).addJobs(queue);
    return queue;
  });
  container.singleton(Schedule, (c) => {
    const schedule = new Schedule({ db: c.make(Database), log: c.make(Logger), container: c });
    c.make(Features).addTasks(schedule);
    schedule.add("prune uploads", every.hour({ minute: 50 }), [Uploads, "prune"]);
    schedule.add("prune failed jobs", every.day("03:30"), () => c.make(Queue).failed.prune({ hours: 30 * 24 }));
    return schedule;
  });
}

function setUpMail(container: Container, config: Config): void {
  container.singleton(Mailbox, (c) => {
    const directory = join(config.storageDir, "mailbox");
    return new Mailbox({ directory, clock: c.make(Clock), terminal: c.make(Terminal) });
  });
  container.singleton(EmailService, (c) => {
    return new EmailService({
      settings: config.mail,
      appName: config.name,
      layout: mailLayout,
      router: () => c.make(Router),
      languages: c.make(Languages),
      mailbox: c.make(Mailbox),
      queue: c.make(Queue),
      log: c.make(Logger),
    });
  });
}

function setUpSessions(container: Container, config: Config): void {
  const site = { appKey: config.keys, url: config.http.url };
  container.singleton(SessionStorage, (c) => {
    if (config.sessionDriver === "database") return new DatabaseSessionStore(c.make(Database));
    return new RedisSessionStore({ settings: config.redis, clock: c.make(Clock), log: c.make(Logger) });
  });
  container.singleton(Sessions, (c) => {
    return new Sessions({
      ...site,
      cookieName: ownCookieName(site),
      lifetimes: config.sessionLifetimes,
      store: c.make(SessionStorage),
      clock: c.make(Clock),
      events: c.make(Events),
    });
  });
  container.singleton(ApiTokens, (c) => {
    return new ApiTokens({
      ...site,
      lifetimes: config.tokenLifetimes,
      db: c.make(Database),
      users: c.make(UserRepository),
    });
  });
  container.singleton(ApiKeys, (c) => {
    return new ApiKeys({ db: c.make(Database), users: c.make(UserRepository), workspaces: c.make(Workspaces) });
  });
  container.singleton(Devices, (c) => new Devices({ sessions: c.make(Sessions), tokens: c.make(ApiTokens) }));
  container.singleton(Guards, (c) => {
    return new Guards({
      sessions: c.make(Sessions),
      auth: c.make(Authenticator),
      workspaces: c.make(Workspaces),
      tokens: c.make(ApiTokens),
      keys: c.make(ApiKeys),
      throttle: c.make(Throttle),
      apiLimit: c.make(ApiLimit),
      listWorkspaces: true,
    });
  });
}

function setUpSignIn(container: Container, config: Config): void {
  container.singleton(Throttle, (c) => {
    return new Throttle({ cache: c.make(LimitsCache), clock: c.make(Clock), events: c.make(Events) });
  });
  container.singleton(TwoFactor, (c) => {
    const throttle = c.make(Throttle);
    return new TwoFactor({ db: c.make(Database), throttle, appKey: config.keys, appName: config.name });
  });
  container.singleton(OAuth, (c) => {
    return new OAuth({
      providers: [
        config.oauth.google && google(config.oauth.google),
        config.oauth.github && github(config.oauth.github),
      ].filter((each) => each !== undefined),
      db: c.make(Database),
      users: c.make(UserRepository),
      workspaces: c.make(Workspaces),
      events: c.make(Events),
      log: c.make(Logger),
      onlyInvited: config.signup === "invite" ? c.make(Invitations) : undefined,
    });
  });
  container.singleton(LinkedProviders, (c) => {
    return new LinkedProviders({ db: c.make(Database), providers: c.make(OAuth).providers });
  });
  container.singleton(SignInHistory, (c) => new SignInHistory(c.make(Database)));
  container.singleton(Authenticator, (c) => {
    return new Authenticator({
      users: c.make(UserRepository),
      twoFactor: c.make(TwoFactor),
      tokens: c.make(ApiTokens),
      throttle: c.make(Throttle),
      events: c.make(Events),
      clock: c.make(Clock),
    });
  });
}

function setUpUsersAndTeams(container: Container, config: Config): void {
  const mailing = (c: Container) => ({
    db: c.make(Database),
    users: c.make(UserRepository),
    email: c.make(EmailService),
    mails: accountMails,
  });
  container.singleton(UserRepository, (c) => new UserRepository(c.make(Database)));
  container.singleton(SignupService, (c) => {
    const onlyInvited = config.signup === "invite";
    return new SignupService({ ...mailing(c), workspaces: c.make(Workspaces), events: c.make(Events), onlyInvited });
  });
  container.singleton(PasswordResetService, (c) => {
    return new PasswordResetService({ ...mailing(c), sessions: c.make(Sessions) });
  });
  container.singleton(EmailChangeService, (c) => new EmailChangeService(mailing(c)));
  container.singleton(ConfirmationLinks, (c) => new ConfirmationLinks(mailing(c)));
  container.singleton(Invitations, (c) => {
    return new Invitations({ ...mailing(c), workspaces: c.make(Workspaces), audit: c.make(AuditTrail) });
  });
  container.singleton(Roles, (c) => rolesOf(c.make(Features)));
  container.singleton(Workspaces, (c) => {
    return new Workspaces({ db: c.make(Database), cache: c.make(AccessCache), roles: c.make(Roles) });
  });
  container.singleton(WorkspaceLocks, (c) => new WorkspaceLocks(c.make(Database)));
  container.singleton(Quotas, (c) => {
    const allowanceOf = c.has(AllowanceOf) ? c.make(AllowanceOf) : undefined;
    return new Quotas({
      db: c.make(Database),
      workspaces: c.make(Workspaces),
      features: c.make(Features),
      log: c.make(Logger),
      locks: c.make(WorkspaceLocks),
      allowanceOf,
      whoChangesPlans: c.has(WhoChangesPlans) ? c.make(WhoChangesPlans) : undefined,
    });
  });
  container.singleton(Team, (c) => {
    return new Team({
      db: c.make(Database),
      workspaces: c.make(Workspaces),
      events: c.make(Events),
      audit: c.make(AuditTrail),
      models: [...baseModels, ...c.make(Features).models],
    });
  });
}

function setUpRouter(container: Container, config: Config): void {
  container.singleton(Router, (c) => {
    const router = new Router(config.http.url);
    const assets = c.make(Assets);
    const files = c.make(Files);
    const metrics = c.make(Metrics);
    router.use(securityHeaders({ url: config.http.url }));
    router.use(cors({ origins: config.http.corsOrigins }));
    router.get(assets.pattern, (request) => assets.serve(request));
    router.get(files.pattern, (request) => files.serve(request));
    router.get("/metrics", (request) => metrics.serve(request));
    router.get("/ready", (request) => c.make(HttpServer).readiness(request));
    openApiRoutes(router, apiInfo(config));
    if (config.env === "development") {
      router.use(serverTiming());
      devRoutes(router, {
        mailbox: c.make(Mailbox),
        queries: c.make(QueryMonitor),
        queue: c.make(Queue),
        guards: c.make(Guards),
        layout: publicLayout,
      });
    }
    c.make(Features).addRoutes(router, c.make(Guards), c.make(Throttle));
    return router;
  });
}

function setUpServer(container: Container, config: Config): void {
  const development = config.env === "development";
  container.singleton(Assets, () => {
    return new Assets({ directory: join(config.root, "src/app/public"), reload: development });
  });
  container.singleton(ErrorHandler, (c) => {
    return new ErrorHandler({
      log: c.make(Logger),
      clock: c.make(Clock),
      events: c.make(Events),
      errorPage,
      debugPage: development ? debugPage({ queries: c.make(QueryMonitor), layout: publicLayout }) : undefined,
    });
  });
  container.singleton(HttpServer, (c) => new HttpServer(serverParts(c, config)));
}

const serverParts = (c: Container, config: Config) => ({
  settings: config.http,
  appName: config.name,
  links: c.make(Features).links,
  container: c,
  languages: c.make(Languages),
  router: c.make(Router),
  assets: c.make(Assets),
  errors: c.make(ErrorHandler),
  events: c.make(Events),
  log: c.make(Logger),
  startSpan: c.make(Tracing).startSpan,
});

/** For `queue:work --port`. It has none of the app's pages. */
function statusServer(c: Container, config: Config, port: number): HttpServer {
  const [parts, router] = [serverParts(c, config), new Router(config.http.url)];
  router.get("/health", [HomeController, "health"]);
  router.get("/metrics", (request) => c.make(Metrics).serve(request));
  const errors = new ErrorHandler({ ...parts, clock: c.make(Clock), errorPage: (_, { message }) => html`${message}` });
  return new HttpServer({ ...parts, router, errors, settings: { ...config.http, port } });
}

function setUpConsole(container: Container, config: Config): void {
  container.singleton(Console, (c) => {
    const terminal = c.make(Terminal);
    const migrator = c.make(Migrator);
    const queue = c.make(Queue);
    const schedule = c.make(Schedule);
    const models = [...baseModels, ...c.make(Features).models];
    const commands = new Console({ terminal, production: config.production });
    commands.add(
      serveCommand({ server: () => c.make(HttpServer), migrator, queue, schedule, log: c.make(Logger), config }),
      ...queueCommands({ queue, terminal, statusServer: (port) => statusServer(c, config, port) }),
      ...scheduleCommands({ schedule, terminal }),
      ...mailCommands({ email: () => c.make(EmailService), terminal, config }),
      ...databaseCommands({ db: c.make(Database), migrator, terminal, models }),
      ...cacheCommands({
        stores: [c.make(Cache), c.make(LimitsCache)],
        clearAccess: (tenantId) => c.make(Workspaces).restampAll(tenantId),
        warmers: [c.make(DashboardFigures)],
        terminal,
      }),
      ...projectCommands({ config, container: c, terminal, models, loadConfig, createApp }),
      openApiCommand({ document: () => openApiDocument(c.make(Router), apiInfo(config)), terminal }),
      ...c.make(Features).commands(),
    );
    return commands;
  });
}

if (import.meta.main) await main({ root: import.meta.dirname, loadConfig, createApp });

import { join } from "node:path";
import {
  AuditTrail,
  accountTables,
  auditing,
  EmailChangeService,
  Invitations,
  localTimeTables,
  PasswordResetService,
  Roles,
  SignupService,
  Team,
  UserRepository,
  WorkspaceLocks,
  Workspaces,
} from "#framework/accounts";
import { ActivityFeed } from "#framework/activity";
import {
  ApiKeys,
  ApiTokens,
  Authenticator,
  authTables,
  ConfirmationLinks,
  Devices,
  Guards,
  github,
  google,
  LinkedProviders,
  OAuth,
  SecurityLog,
  SignInHistory,
  securityLogging,
  TwoFactor,
} from "#framework/auth";
import { BillingCommands, BillingSettings, billingCommands, StripeBilling } from "#framework/billing";
import { Cache, cacheCommands } from "#framework/cache";
import { Clock } from "#framework/clock";
import { Console, main, serveCommand } from "#framework/console";
import { Container, token } from "#framework/container";
import { Database, databaseCommands, Migrator, QueryMonitor, slowQueryLogging } from "#framework/database";
import { debugPage, devRoutes, projectCommands } from "#framework/devtools";
import { Events } from "#framework/events";
import { Features, recordParts } from "#framework/features";
import { DeleteTenantFiles, Files, Uploads } from "#framework/files";
import {
  Assets,
  cors,
  ErrorHandler,
  HttpServer,
  Router,
  securityHeaders,
  serverTiming,
  slowRequestLogging,
  Throttle,
} from "#framework/http";
import { Languages } from "#framework/i18n";
import { Logger, Terminal } from "#framework/log";
import { EmailService, Mailbox, mailCommands, SendMail } from "#framework/mail";
import { openApiCommand, openApiDocument, openApiRoutes } from "#framework/openapi";
import { OperatorCommands, OperatorDirectory, OperatorPowers, operatorCommands } from "#framework/operator";
import type { Model } from "#framework/orm";
import { Outbound } from "#framework/outbound";
import { AccountDeletion, AccountExport, ArchiveService, Retention, WorkspaceArchives } from "#framework/privacy";
import { Queue, queueCommands, queueTables } from "#framework/queue";
import { AllowanceOf, Quotas, WhoChangesPlans } from "#framework/quotas";
import { WorkspaceProfiles } from "#framework/records";
import { every, Schedule, scheduleCommands, scheduleTables } from "#framework/schedule";
import {
  DatabaseSessionStore,
  ownCookieName,
  RedisSessionStore,
  type SessionStore,
  Sessions,
  sessionTables,
} from "#framework/session";
import { Metrics, measuring, Tracing } from "#framework/telemetry";
import { html } from "#framework/view";
import { WebhookApiController, WebhookEndpoints, WebhookPublisher, WebhookSender } from "#framework/webhooks";
import { type Config, loadConfig } from "./config.ts";
import { AccountController } from "./src/app/accounts/account-controller.ts";
import { ApiLimit, AuthApiController } from "./src/app/accounts/api.ts";
import { ConfirmationController } from "./src/app/accounts/confirmation-controller.ts";
import { CredentialNotices } from "./src/app/accounts/credential-notices.ts";
import { accounts } from "./src/app/accounts/feature.ts";
import { accountMails } from "./src/app/accounts/mails.ts";
import { PasswordResetController } from "./src/app/accounts/password-reset-controller.ts";
import { ProviderController } from "./src/app/accounts/provider-controller.ts";
import { SessionController } from "./src/app/accounts/session-controller.ts";
import { SignupController } from "./src/app/accounts/signup-controller.ts";
import { TwoFactorController } from "./src/app/accounts/two-factor-controller.ts";
import { Welcomer } from "./src/app/accounts/welcome.ts";
import { BillingController } from "./src/app/billing/billing-controller.ts";
import { billing } from "./src/app/billing/feature.ts";
import { PaidTwiceMail, PaymentFailedAgainMail, PaymentFailedMail } from "./src/app/billing/mails.ts";
import { CURRENCY, GRACE_DAYS, PLANS, termsFor } from "./src/app/billing/plans.ts";
import { home } from "./src/app/home/feature.ts";
import { HomeController } from "./src/app/home/home-controller.ts";
import { catalogues } from "./src/app/lang/index.ts";
import { storedTexts, Translation } from "./src/app/lang/translation.ts";
import { errorPage } from "./src/app/layout/error-page.ts";
import { publicLayout } from "./src/app/layout/layouts.ts";
import { mailLayout } from "./src/app/layout/mail-layout.ts";
import { appMigrations } from "./src/app/migrations/index.ts";
import { NoteAttachmentController } from "./src/app/notes/attachments/attachment-controller.ts";
import { NoteAttachmentService } from "./src/app/notes/attachments/attachment-service.ts";
import { notes } from "./src/app/notes/feature.ts";
import { NoteExporter } from "./src/app/notes/note-export.ts";
import { NotePages } from "./src/app/notes/note-pages.ts";
import { NoteService } from "./src/app/notes/note-service.ts";
import { NoteApi } from "./src/app/notes/routes.ts";
import { OperatorConsoleController } from "./src/app/operator/console-controller.ts";
import { operator } from "./src/app/operator/feature.ts";
import { OperatorTenantsController } from "./src/app/operator/tenants-controller.ts";
import { ArchiveController } from "./src/app/privacy/archive-controller.ts";
import { privacy } from "./src/app/privacy/feature.ts";
import { ArchiveMail } from "./src/app/privacy/mails.ts";
import { PrivacyController } from "./src/app/privacy/privacy-controller.ts";
import { WebhookPagesController } from "./src/app/webhooks/controllers.ts";
import { webhooks } from "./src/app/webhooks/feature.ts";
import { EndpointOffMail } from "./src/app/webhooks/mails.ts";
import { ActivityController } from "./src/app/workspace/activity-controller.ts";
import { ApiKeyController } from "./src/app/workspace/api-key-controller.ts";
import { WorkspaceCleanUp } from "./src/app/workspace/clean-up.ts";
import { CreateWorkspaceCommand, createWorkspaceCommand } from "./src/app/workspace/create-command.ts";
import { DashboardController } from "./src/app/workspace/dashboard-controller.ts";
import { workspace } from "./src/app/workspace/feature.ts";
import { DashboardFigures, dropStaleFigures } from "./src/app/workspace/figures.ts";
import { InvitationController } from "./src/app/workspace/invitation-controller.ts";
import { MemberController } from "./src/app/workspace/member-controller.ts";
import { ProfileController } from "./src/app/workspace/profile.ts";
import { rolesOf } from "./src/app/workspace/roles.ts";
import { SeedCommand, seedCommand } from "./src/app/workspace/seed-command.ts";
import { SettingsController } from "./src/app/workspace/settings-controller.ts";
import { WorkspaceController } from "./src/app/workspace/workspace-controller.ts";
