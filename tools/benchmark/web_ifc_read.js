// The benchmark's peer for IFC: web-ifc indexes a file and, with "decode", decodes every instance
// too. Prints the instance count.
const fs = require("fs");
const { IfcAPI, LogLevel } = require("web-ifc");

async function main(depth, path) {
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(fs.readFileSync(path));
  if (model < 0) throw new Error(`web-ifc cannot read ${path}`);
  const instances = api.GetAllLines(model);
  if (depth === "decode") {
    for (let i = 0; i < instances.size(); ++i) api.GetLine(model, instances.get(i));
  }
  console.log(String(instances.size()));
}

main(...process.argv.slice(2));
