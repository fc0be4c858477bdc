// Drives an emulated receiver lab from an independent stack, and prints what it saw as JSON.
// Its arguments are the endpoint and a folder for its certificates.
const opcua = require("node-opcua");

async function main() {
  const [endpoint, rootFolder] = process.argv.slice(2);
  const client = opcua.OPCUAClient.create({
    securityMode: opcua.MessageSecurityMode.SignAndEncrypt,
    securityPolicy: opcua.SecurityPolicy.Basic256Sha256,
    clientCertificateManager: new opcua.OPCUACertificateManager({
      rootFolder,
      automaticallyAcceptUnknownCertificate: true,
    }),
    connectionStrategy: { maxRetry: 0 },
  });
  await client.connect(endpoint);
  const anonymous = await client.createSession().then(
    () => "accepted",
    () => "refused",
  );
  const session = await client.createSession({
    type: opcua.UserTokenType.UserName,
    userName: process.env.HELIOTWIN_LAB_USER,
    password: process.env.HELIOTWIN_LAB_PASSWORD,
  });
  const namespaces = await session.readNamespaceArray();
  const index = namespaces.indexOf("urn:heliotwin:lab:receiver");
  const attributeId = opcua.AttributeIds.Value;
  const read = (nodeId) => session.read({ nodeId, attributeId });
  const write = async (name, dataType, value) =>
    (await session.write({ nodeId: `ns=${index};s=${name}`, attributeId, value: { value: { dataType, value } } })).name;
  const waitFor = async (nodeId, value) => {
    while ((await read(nodeId)).value.value !== value) await new Promise((resolve) => setTimeout(resolve, 20));
  };

  const writes = {
    power: await write("Set.AperturePower", "Float", 500),
    inlet: await write("Set.InletTemperature", "Int16", 1234),
    wrongType: await write("Set.AirFlow", "Double", 100),
    measurement: await write("Lab.AirFlow", "Float", 1),
    heartbeat: await write("Twin.Heartbeat", "UInt16", 7),
  };
  await waitFor(`ns=${index};s=Lab.HeartbeatEcho`, 7);
  const path = opcua.makeBrowsePath("ObjectsFolder", `/${index}:Lab/${index}:OutletTemperature`);
  const seen = {};
  for (const [name, nodeId] of Object.entries({
    power: `ns=${index};s=Lab.AperturePower`,
    inlet: `ns=${index};s=Lab.InletTemperature`,
    outlet: (await session.translateBrowsePath(path)).targets[0].targetId,
  })) {
    const { value, sourceTimestamp } = await read(nodeId);
    seen[name] = { type: opcua.DataType[value.dataType], value: value.value, stamped: Boolean(sourceTimestamp) };
  }
  await waitFor(`ns=${namespaces.indexOf("urn:heliotwin:emulator")};s=Tripped`, true);
  const powerAfterTrip = (await read(`ns=${index};s=Set.AperturePower`)).value.value;
  await session.close();
  await client.disconnect();
  console.log(JSON.stringify({ anonymous, writes, seen, powerAfterTrip }));
  process.exit(0);
}

main();
