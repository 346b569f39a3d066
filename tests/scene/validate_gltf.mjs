// validate_gltf.mjs FILE...: prints each error and warning of Khronos's validator, and then a count.
import { readFileSync } from "node:fs";
import validator from "gltf-validator";

const files = process.argv.slice(2);
for (const file of files) {
  const { issues } = await validator.validateBytes(new Uint8Array(readFileSync(file)), { maxIssues: 0 });
  for (const { severity, code, pointer } of issues.messages) {
    if (severity <= 1) console.log(file, code, pointer);
  }
}
console.log(`${files.length} checked`);
