import assert from "node:assert/strict";
import { it } from "node:test";
import { field, model } from "@crax/db";
import { eachEngine } from "./each-engine.js";

const cascade = { onDelete: "cascade" };
const Author = model("Author", {
  name: field.string(20).unique(),
  mentor_id: field.foreignKey(() => Author).nullable(),
  pinned_id: field.foreignKey(() => Post, { onDelete: "set null" }).nullable(),
});
const Post = model("Post", {
  title: field.string(20),
  author_id: field.foreignKey(Author),
}, { orderBy: "-id" });
const Tag = model("Tag", { name: field.string(20).primaryKey() });
const PostTag = model("PostTag", {
  post_id: field.foreignKey(Post, cascade).primaryKey(),
  tag: field.foreignKey(Tag).primaryKey(),
});
const Like = model("Like", {
  post_id: field.foreignKey(Post, cascade),
  author_id: field.foreignKey(Author),
}, { primaryKey: ["post_id", "author_id"] });
const Follow = model("Follow", {
  follower_id: field.foreignKey(Author),
  followed_id: field.foreignKey(Author),
});

eachEngine(
  "related rows",
  [Follow, Like, PostTag, Tag, Post, Author],
  ({ log }) => {
    it("loads a page with its relations in a fixed number of queries", async () => {
      await Author.query.bulkInsert([{ name: "reader" }, { name: "writer" }, {
        name: "editor",
        mentor_id: 2,
      }]);
      await Post.query.bulkInsert(
        Array.from(
          { length: 30 },
          (_, at) => ({ title: `p${at + 1}`, author_id: 2 + at % 2 }),
        ),
      );
      await Tag.query.bulkInsert([{ name: "x" }, { name: "y" }]);
      await PostTag.query.bulkInsert([{ post_id: 30, tag: "x" }, {
        post_id: 30,
        tag: "y",
      }, { post_id: 29, tag: "x" }]);
      await Like.query.bulkInsert([{ post_id: 30, author_id: 1 }, {
        post_id: 30,
        author_id: 2,
      }, { post_id: 29, author_id: 2 }]);
      await Follow.query.insert({ follower_id: 1, followed_id: 3 });

      const authors = Author.query.select("name").withExists("following", {
        from: Follow.query.where({ follower_id: 1 }),
        by: "followed_id",
      });
      const posts = Post.query.select("title")
        .withOne("author", { from: authors, by: "author_id" })
        .withMany("tags", {
          from: Tag.query.orderBy("-name"),
          through: PostTag.query,
          by: "post_id",
          to: "tag",
        })
        .withCount("likes", { from: Like.query, by: "post_id" })
        .withExists("liked", {
          from: Like.query.where({ author_id: 1 }),
          by: "post_id",
        });
      log.length = 0;
      const { rows, total } = await posts.page({ limit: 20 });
      assert.equal(log.length, 8);
      assert.equal(total, 30);
      assert.deepEqual(rows.slice(0, 3), [
        {
          title: "p30",
          author: { name: "editor", following: true },
          tags: [{ name: "y" }, { name: "x" }],
          likes: 2,
          liked: true,
        },
        {
          title: "p29",
          author: { name: "writer", following: false },
          tags: [{ name: "x" }],
          likes: 1,
          liked: false,
        },
        {
          title: "p28",
          author: { name: "editor", following: true },
          tags: [],
          likes: 0,
          liked: false,
        },
      ]);
      assert.deepEqual(await posts.get(29), rows[1]);
    });

    it("follows a model's reference to itself, both ways", async () => {
      const from = Author.query.select("name");
      const query = from.withOne("mentor", { from, by: "mentor_id" }).withMany(
        "pupils",
        { from, by: "mentor_id" },
      );
      assert.deepEqual(await query.offset(1).all(), [
        { name: "writer", mentor: null, pupils: [{ name: "editor" }] },
        { name: "editor", mentor: { name: "writer" }, pupils: [] },
      ]);
      assert.throws(
        () => Post.query.withOne("tag", { from: Tag.query, by: "author_id" }),
        /refers to "author"/,
      );
      await assert.rejects(
        Author.query.withMany("posts", {
          from: Post.query.limit(1),
          by: "author_id",
        }).all(),
        /a limit/,
      );
    });

    it("builds a feed by subquery, and grouped counts by join", async () => {
      const followed = Follow.query.where({ follower_id: 1 }).select(
        "followed_id",
      );
      assert.equal(
        await Post.query.where("author_id", "in", followed).count(),
        15,
      );
      const ranking = Post.table.select(["title"])
        .innerJoin(Author.table, Author.c.id, Post.c.author_id)
        .leftJoin(Like.table, Like.c.post_id, Post.c.id)
        .select((
          { fn },
        ) => [
          `${Author.c.name} as author`,
          fn.count(Like.c.author_id).as("likes"),
        ])
        .where(
          Post.c.id,
          "in",
          PostTag.table.select(["post_id"]).where(PostTag.c.tag, "=", "x"),
        )
        .groupBy([Post.c.title, Author.c.name])
        .having(({ fn }) => fn.count(Like.c.author_id), ">", 0)
        .orderBy("likes", "desc");
      assert.deepEqual(await Post.query.fetchAll(ranking), [{
        title: "p30",
        author: "editor",
        likes: 2,
      }, { title: "p29", author: "writer", likes: 1 }]);
    });

    it("carries out foreign key actions", async () => {
      await Author.query.where({ id: 1 }).update({ pinned_id: 30 });
      assert.equal(await Post.query.where({ id: 30 }).delete(), 1);
      assert.equal((await Author.query.get(1)).pinned_id, null);
      assert.deepEqual(await Like.query.pluck("post_id"), [29]);
    });

    it("loads relations for more rows than a statement has parameters", async () => {
      await Tag.query.bulkInsert(
        Array.from({ length: 33_000 }, (_, at) => ({ name: `t${at}` })),
      );
      const tags = await Tag.query.withCount("posts", {
        from: PostTag.query,
        by: "tag",
      }).all();
      assert.deepEqual(tags.filter(({ posts }) => posts), [{
        name: "x",
        posts: 1,
      }]);
    });
  },
);
