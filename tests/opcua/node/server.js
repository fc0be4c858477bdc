// A PLC on an independent stack. It stamps a value only when that changes, and at rest none does.
// Its one argument is a folder for its certificates. It prints a line of JSON when ready, and for each write.
// Lines on its input: "trust FILE", and "halt", after which it stamps old values anew and no longer echoes.
const fs = require("node:fs");
const path = require("node:path");
const readline = require("node:readline");
const opcua = require("node-opcua");

const say = (entry) => console.log(JSON.stringify(entry));

async function main() {
  const manager = (name) => new opcua.OPCUACertificateManager({ rootFolder: path.join(process.argv[2], name) });
  const certificates = manager("server");
  const server = new opcua.OPCUAServer({
    host: "127.0.0.1",
    hostname: "127.0.0.1",
    port: 0,
    registerServerMethod: opcua.RegisterServerMethod.HIDDEN,
    securityModes: [opcua.MessageSecurityMode.SignAndEncrypt],
    securityPolicies: [opcua.SecurityPolicy.Basic256Sha256],
    allowAnonymous: false,
    userManager: {
      isValidUser: (user, password) =>
        user === process.env.HELIOTWIN_LAB_USER && password === process.env.HELIOTWIN_LAB_PASSWORD,
    },
    serverCertificateManager: certificates,
    userCertificateManager: manager("users"),
  });
  await server.initialize();

  const space = server.engine.addressSpace;
  space.registerNamespace("urn:vendor:other");
  const namespace = space.registerNamespace("urn:heliotwin:lab:receiver");
  const folder = namespace.addFolder(space.rootFolder.objects, { browseName: "Lab" });
  const add = (name, dataType, value, accessLevel = "CurrentRead", nodeId = `s=${name}`) => {
    const options = { componentOf: folder, browseName: name, nodeId, dataType, accessLevel };
    const variable = namespace.addVariable({ ...options, userAccessLevel: accessLevel });
    variable.setValueFromSource({ dataType, value });
    return variable;
  };

  let halted = false;
  for (const [written, shown, dataType, start] of [
    ["Set.AperturePower", "Lab.AperturePower", "Float", 0],
    ["Set.AirFlow", "Lab.AirFlow", "Float", 180],
    ["Set.InletTemperature", "Lab.InletTemperature", "Int16", 200],
    ["Twin.Heartbeat", "Lab.HeartbeatEcho", "UInt16", 65530],
  ]) {
    const measurement = add(shown, dataType, start);
    add(written, dataType, start, "CurrentRead | CurrentWrite").on("value_changed", ({ value }) => {
      say({ node: written, type: opcua.DataType[value.dataType], value: value.value });
      if (!halted && measurement.readValue().value.value !== value.value) measurement.setValueFromSource(value);
    });
  }
  const outlet = add("OutletTemperature", "Float", 412.5, "CurrentRead", "i=7001");
  add("PressureDrop", "Float", 12, "CurrentRead", "i=7002");
  add("Heat", "Float", -1.5, "CurrentRead", "i=7003");

  await server.start();
  say({ port: server.endpoints[0].port, certificate: server.certificateFile });
  for await (const line of readline.createInterface({ input: process.stdin })) {
    if (line === "halt") {
      halted = true;
      setInterval(() => outlet.setValueFromSource({ dataType: "Float", value: 412.5 }), 20);
    } else {
      await certificates.trustCertificate(fs.readFileSync(line.slice("trust ".length)));
    }
    say({ done: line });
  }
  process.exit(0);
}

main();
