// Serves gRPC as site.test and prints its port. Then reads the proxy's port, calls itself through the proxy, and prints each outcome.
// Arguments: the server's certificate and key, and the proxy's CA, as PEM files.
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import process from "node:process";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";

const [certificate, key, authority] = process.argv.slice(2).map((path) => readFileSync(path));
const service = { find: method("Find", false), echo: method("Echo", true) };

const server = new grpc.Server();
server.addService(service, {
  find: (call, reply) =>
    call.request === "there" ? reply(null, "found") : reply({ code: grpc.status.NOT_FOUND, details: "no such thing" }),
  echo: (call) => {
    call.on("data", (message) => call.write(message));
    call.on("end", () => call.emit("error", { code: grpc.status.ABORTED, details: "enough" }));
  },
});
const identity = grpc.ServerCredentials.createSsl(null, [{ cert_chain: certificate, private_key: key }]);
console.log(await promisify(server.bindAsync.bind(server))("127.0.0.1:0", identity));

const [proxyPort] = await once(process.stdin, "data");
process.env.grpc_proxy = `http://127.0.0.1:${String(proxyPort).trim()}`;
const Client = grpc.makeGenericClientConstructor(service, "Things");
const client = new Client("site.test:443", grpc.credentials.createSsl(authority));

for (const name of ["there", "missing", "missing", "there"]) {
  console.log(await promisify(client.find.bind(client))(name).catch(describe));
}

// The second message is sent only once the first has come back.
const stream = client.echo();
for (const message of ["one", "two"]) {
  stream.write(message);
  console.log((await once(stream, "data"))[0]);
}
stream.end();
console.log(describe((await once(stream, "error"))[0]));
process.exit();

/** @param {string} name @param {boolean} streams */
function method(name, streams) {
  const [write, read] = [Buffer.from, String];
  return {
    path: `/Things/${name}`,
    requestStream: streams,
    responseStream: streams,
    requestSerialize: write,
    requestDeserialize: read,
    responseSerialize: write,
    responseDeserialize: read,
  };
}

/** @param {grpc.ServiceError} failure */
function describe(failure) {
  return `${grpc.status[failure.code]}: ${failure.details}`;
}
