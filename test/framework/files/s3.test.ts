import { expect, test } from "vitest";
import { Files } from "#framework/files";
import { Response } from "#framework/http";
import { TestClock } from "#framework/testing";
import { S3Client } from "../../../src/framework/files/drivers/s3-client.ts";
import { serve } from "../../support/http.ts";

// The examples of "Signature Calculations for the Authorization Header" in Amazon's S3 API reference.
const EXAMPLE = {
  endpoint: "https://s3.amazonaws.com",
  bucket: "examplebucket",
  region: "us-east-1",
  accessKeyId: "AKIAIOSFODNN7EXAMPLE",
  secretAccessKey: "wJalrXUtnFEMI/K7MDENG/bPxRfiCYEXAMPLEKEY",
};
const PUT = {
  method: "PUT",
  key: "test$file.text",
  body: "Welcome to Amazon S3.",
  headers: { date: "Fri, 24 May 2013 00:00:00 GMT", "x-amz-storage-class": "REDUCED_REDUNDANCY" },
};

test.each([
  [
    { method: "GET", key: "test.txt", headers: { range: "bytes=0-9" } },
    "f0e8bdb87c964420e857bd35b5d6ed310bd44f0170aba48dd91039c6036bdb41",
  ],
  [PUT, "98ad721746da40c64f1a55b78f14c238d841ea1380cd77a1b5971af0ece108bd"],
  [
    { method: "GET", query: { "max-keys": "2", prefix: "J" } },
    "34b48302e7b5fa45bde8084f4b7868a86f0a534bc59db6670ed5711ef69dc6f7",
  ],
])("example %# is signed as AWS publishes it", async (call, signature) => {
  const { headers } = await new S3Client(EXAMPLE, new TestClock(new Date("2013-05-24T00:00Z"))).sign(call);
  expect(headers.get("authorization").split("Signature=")[1]).toBe(signature);
});

/** A disk on a server that answers as it is told, for what the local S3 server never does. */
async function scripted(answer) {
  const calls = [];
  const { port } = await serve((router) => {
    for (const method of ["get", "put", "post", "delete"]) {
      router[method]("/{bucket}/{rest*}", respond);
      router[method]("/{bucket}", respond);
    }
  });
  async function respond(request) {
    await Array.fromAsync(request.bodyStream(1e8));
    calls.push(request.method + request.search);
    return new Response(...answer(calls.at(-1), calls.length));
  }
  const s3 = { ...EXAMPLE, endpoint: `http://127.0.0.1:${port}`, pathStyle: true };
  return {
    calls,
    disk: new Files({ settings: { driver: "s3", s3 }, clock: new TestClock(), appKey: "k" }).forTenant({ id: 1 }),
  };
}

test("a session token is sent, and signed", async () => {
  const { headers } = await new S3Client({ ...EXAMPLE, sessionToken: "a/b+c=" }, new TestClock()).sign(PUT);
  expect(headers.get("x-amz-security-token")).toBe("a/b+c=");
  expect(headers.get("authorization")).toMatch(/SignedHeaders=\S*;x-amz-security-token/);
});

test("a server error is tried again, and a refusal is explained", async () => {
  const { disk, calls } = await scripted((_, count) =>
    count === 1 ? [503] : count === 2 ? [200] : [404, "<Error><Code>NoSuchBucket</Code></Error>"],
  );
  await disk.put("a", "b");
  await expect(disk.get("a")).rejects.toThrow('bucket "examplebucket": 404 NoSuchBucket');
  expect(calls).toEqual(["PUT", "PUT", "GET"]);
});

test("an error inside a 200 fails the upload, whose parts are then given up", async () => {
  const { disk, calls } = await scripted((call) => [
    200,
    call === "POST?uploads=" ? "<UploadId>u</UploadId>" : "<Error><Message>Try later</Message></Error>",
  ]);
  await expect(disk.put("a", Buffer.alloc(9_000_000))).rejects.toThrow("Try later");
  expect(calls.slice(-4)).toEqual([...Array(3).fill("POST?uploadId=u"), "DELETE?uploadId=u"]);
});

test("a listing follows its pages", async () => {
  const page = (name, more) => [
    200,
    `<ListBucketResult><IsTruncated>${more}</IsTruncated><Contents><Key>tenants/1/${name}</Key><Size>1</Size></Contents></ListBucketResult>`,
  ];
  const { disk } = await scripted((call) =>
    call.endsWith("marker=tenants%2F1%2Fa") ? page("&#x62;&amp;", false) : page("a", true),
  );
  expect(await Array.fromAsync(disk.list(), ({ path }) => path)).toEqual(["a", "b&"]);
});
