import { expect, test } from "vitest";
import { sql } from "#framework/database";
import { aggregate } from "#framework/orm";
import { Author, authorPosts, authorTopPost, Post, postLabels, useBlog } from "../../support/blog.ts";

const blog = useBlog();

async function fill() {
  const authors = await blog.authors.createMany(["Ada", "Bob", "Cy"].map((name) => ({ name })));
  const rows = [
    [0, "a", "live", 5, "1.50"],
    [1, "b", "draft", 1, "0.10"],
    [1, "c", "live", 9, "0.20"],
    [1, "d", "live", 9, "0.40"],
  ].map(([author, title, status, views, price]) => ({ author_id: authors[author].id, title, status, views, price }));
  return { authors, posts: await blog.posts.createMany(rows) };
}

const loaded = async (relation) =>
  (await blog.authors.query().with({ it: relation }).orderBy("id").get()).map(({ it }) => it);

test("whereHas on a to-one relation tests the row that it loads", async () => {
  const { posts } = await fill();
  const names = (relation, group) => blog.authors.query().whereHas(relation, group).orderBy("id").pluck("name");
  const titled = (title) => (posts) => posts.where("title", title);
  expect(await Array.fromAsync("abcd", (title) => names(authorTopPost, titled(title)))).toEqual([
    ["Ada"],
    [],
    ["Bob"],
    [],
  ]);
  expect([await names(authorTopPost), await names(authorPosts, titled("b"))]).toEqual([["Ada", "Bob"], ["Bob"]]);
  expect(
    await names(
      authorTopPost.query((posts) => posts.where("status", "draft")),
      titled("b"),
    ),
  ).toEqual(["Bob"]);
  expect(
    await blog.authors
      .query()
      .whereNot((not) => not.whereHas(authorTopPost, titled("b")))
      .count(),
  ).toBe(3);
  await blog.posts.delete(posts[2].id);
  expect(await blog.authors.query().whereHas(authorTopPost, titled("d")).update({ name: "Top" })).toBe(1);
});

test("a relation's totals, groups and distinct rows are each parent's own", async () => {
  const { posts } = await fill();
  const totals = (posts) => posts.select({ n: aggregate.count(), sum: aggregate.sum("price") });
  const expected = [
    { n: 1, sum: "1.50" },
    { n: 3, sum: "0.70" },
    { n: 0, sum: null },
  ];
  expect(await loaded(authorPosts.query(totals))).toEqual(expected.map((row) => [row]));
  expect(await loaded(authorTopPost.query(totals))).toEqual(expected);
  expect((await loaded(authorPosts.query((posts) => posts.select({ n: sql`1 + count(*)` })))).flat()).toEqual([
    { n: 2 },
    { n: 4 },
    { n: 1 },
  ]);
  const byStatus = authorPosts.query((posts) => posts.select("status", { n: aggregate.count() }).groupBy("status"));
  expect(await loaded(byStatus)).toEqual([
    [{ status: "live", n: 1 }],
    [
      { status: "draft", n: 1 },
      { status: "live", n: 2 },
    ],
    [],
  ]);
  expect(await loaded(authorPosts.query((posts) => posts.select("views").distinct()))).toEqual([
    [{ views: 5 }],
    [{ views: 1 }, { views: 9 }],
    [],
  ]);
  const repeated = byStatus.query((posts) => posts.having(aggregate.count(), ">", 1));
  expect(await blog.authors.query().whereHas(repeated).pluck("name")).toEqual(["Bob"]);

  const labels = await blog.labels.createMany([{ name: "x" }, { name: "y" }]);
  await blog.posts.attach(
    posts[1].id,
    postLabels,
    labels.map(({ id }) => id),
  );
  const counted = await blog.posts
    .query()
    .with({ labels: postLabels.query((all) => all.select({ n: aggregate.count() })) })
    .orderBy("id")
    .get();
  expect(counted.map(({ labels }) => labels[0].n)).toEqual([0, 2, 0, 0]);
});

test("groups can be counted, and a column that has one value in its group can be used", async () => {
  await fill();
  const posts = blog.posts.query();
  expect([
    await posts.groupBy("author_id").count(),
    await posts.groupBy("status").having(aggregate.count(), ">", 1).count(),
  ]).toEqual([2, 1]);
  expect(
    await posts.groupBy("id").select("title", { twice: sql`views * 2` }).having("views", "<", 6).orderBy("price").get(),
  ).toEqual([
    { title: "b", twice: 2 },
    { title: "a", twice: 10 },
  ]);
  expect([
    await posts.groupBy("id").orderBy("id").get(),
    await posts.groupBy("title").orderBy("title").pluck("views"),
  ]).toEqual([await posts.orderBy("id").get(), [5, 1, 9, 9]]);
  const expected = [
    { name: "Ada", n: 1 },
    { name: "Bob", n: 3 },
  ];
  const ofPosts = posts
    .join(Author, ["authors.id", "author_id"])
    .groupBy("author_id")
    .select("authors.name", { n: aggregate.count() });
  const ofAuthors = blog.authors
    .query()
    .leftJoin(Post, ["posts.author_id", "id"])
    .groupBy("id")
    .select("name", { n: aggregate.count("posts.id") });
  expect([await ofPosts.orderBy("name").get(), (await ofAuthors.paginate()).items]).toEqual([
    expected,
    [...expected, { name: "Cy", n: 0 }],
  ]);
  expect(await posts.select({ n: aggregate.count() }).orderBy("title").paginate()).toMatchObject({
    items: [{ n: 4 }],
    total: 1,
  });
});

test("a column that may have several values in a group is refused on every engine", async () => {
  const posts = blog.posts.query();
  for (const query of [
    posts.groupBy("author_id"),
    posts.groupBy("status").select("status").orderBy("views"),
    posts.select("title", { n: aggregate.count() }),
  ])
    await expect(query.get()).rejects.toThrow("can have several values in one group");
});

test("distinct rows in an order of other columns come where each first appears", async () => {
  await fill();
  const statuses = blog.posts.query().select("status").distinct();
  expect([await statuses.orderBy("views").get(), await statuses.orderBy("views", "desc").offset(1).get()]).toEqual([
    [{ status: "draft" }, { status: "live" }],
    [{ status: "draft" }],
  ]);
  const authors = blog.authors.query().join(Post, ["posts.author_id", "id"]).distinct().orderBy("posts.price");
  expect(await authors.paginate({ perPage: 1 })).toMatchObject({ items: [{ name: "Bob" }], total: 2 });
});

test("the manual's expression for a month groups alike on every engine", async () => {
  const { posts } = await fill();
  await blog.posts
    .query()
    .where("id", posts[0].id)
    .update({ created_at: new Date("2029-12-31T23:59Z") });
  const month = sql`substr(cast(${sql.id("created_at")} as char(10)), 1, 7)`;
  const totals = blog.posts
    .query()
    .select({ month, total: aggregate.sum("price") })
    .groupBy("month")
    .orderBy("month");
  expect(await totals.get()).toEqual([
    { month: "2029-12", total: "1.50" },
    { month: "2030-01", total: "0.70" },
  ]);
});
