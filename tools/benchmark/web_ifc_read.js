// The benchmark's peer for IFC: web-ifc indexes a file and, with "decode", decodes every instance
// too. Prints how many instances it did that for.
const fs = require("fs");
const { IfcAPI, LogLevel } = require("web-ifc");

async function main(depth, path) {
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(fs.readFileSync(path));
  if (model < 0) throw new Error(`web-ifc cannot read ${path}`);
  const instances = api.GetAllLines(model);
  let count = instances.size();
  for (let i = 0; depth === "decode" && i < instances.size(); ++i) {
    try {
      api.GetLine(model, instances.get(i));
    } catch {
      --count;  // It throws on an entity that its schema lacks. The benchmark reports the shortfall.
    }
  }
  console.log(String(count));
}

main(...process.argv.slice(2));
