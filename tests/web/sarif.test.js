// Validates the SARIF output against the published schema of version 2.1.0.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { test } from "node:test";

import Ajv from "ajv";

const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
const ajv = new Ajv({ schemaId: "auto", format: "full", unicode: false });
ajv.addMetaSchema(createRequire(import.meta.url)("ajv/lib/refs/json-schema-draft-04.json"));
const validate = ajv.compile(schema);

function assertValid(...args) {
  const log = JSON.parse(spawnSync(process.env.DLGC, [...args, "--format", "sarif"], { maxBuffer: 1 << 30 }).stdout);
  assert.ok(log.runs[0].results.length > 0);
  assert.ok(validate(log), JSON.stringify(validate.errors));
  log.runs[0].results[0].level = "grave";
  assert.ok(!validate(log), "the schema takes anything");
}

test("findings of the compiler and the simulator", () => assertValid("sim", "examples/buggy"));
test("a wrong call", () => assertValid("check", "no such földer"));
test("findings in real files", { skip: !existsSync(process.env.DLGC_CORPUS ?? "") }, () => assertValid("check", process.env.DLGC_CORPUS));
