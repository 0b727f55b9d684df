// Reads a JSON list of requests from stdin. Prints the operations that they are, and on stderr each way in
// which one departs from the description of github.com or of the oldest Enterprise Server that has one.
const fs = require("node:fs");
const path = require("node:path");
const Ajv = require("ajv");

const folder = path.join(path.dirname(require.resolve("@octokit/openapi/package.json")), "generated");
const servers = fs.readdirSync(folder).filter((name) => /^ghes-[\d.]+\.json$/.test(name));
const oldest = servers.sort((a, b) => a.localeCompare(b, "en", { numeric: true }))[0];

const options = { strict: false, allErrors: true, validateFormats: false };
// A URL holds only text, so a parameter may be read as the number that it spells; a body's field may not.
const [inUrl, inBody] = [new Ajv({ ...options, coerceTypes: true }), new Ajv(options)];

function resolved(description, node) {
  if (Array.isArray(node)) return node.map((item) => resolved(description, item));
  if (node === null || typeof node !== "object") return node;
  if (node.$ref) return resolved(description, node.$ref.split("/").slice(1).reduce((at, key) => at[key], description));
  return Object.fromEntries(Object.entries(node).map(([key, value]) => [key, resolved(description, value)]));
}

// Of the templates that fit, the one with the fewest variables, with their values.
function route(description, request) {
  const segments = request.path.split("/").map(decodeURIComponent);
  const fitting = Object.entries(description.paths).flatMap(([template, methods]) => {
    const [parts, operation] = [template.split("/"), methods[request.method.toLowerCase()]];
    const fits = parts.length === segments.length && parts.every((part, at) => part[0] === "{" || part === segments[at]);
    const values = parts.flatMap((part, at) => (part[0] === "{" ? [[part.slice(1, -1), segments[at]]] : []));
    return operation && fits ? [{ operation, values }] : [];
  });
  return fitting.sort((a, b) => a.values.length - b.values.length)[0];
}

function* mismatches(ajv, schema, value, name) {
  if (!ajv.validate(schema, value)) yield* ajv.errors.map((error) => `${name}${error.instancePath} ${error.message}`);
}

function* faults(description, request, { operation, values }) {
  if (Boolean(operation.servers) !== Boolean(request.isUpload)) yield "wrong host";
  const [parameters, given] = [resolved(description, operation.parameters ?? []), [...values, ...request.query]];
  for (const [name, value] of given) {
    const parameter = parameters.find((known) => known.name === name);
    yield* parameter ? mismatches(inUrl, parameter.schema, value, name) : [`unknown parameter ${name}`];
  }
  for (const { name, required } of parameters) {
    if (required && !given.some(([other]) => other === name)) yield `missing parameter ${name}`;
  }
  if (!request.contentType) {
    if (operation.requestBody?.required) yield "missing body";
    return;
  }
  const schema = resolved(description, operation.requestBody?.content[request.contentType]?.schema);
  if (!schema) return yield `takes no ${request.contentType}`;
  if (request.contentType !== "application/json") return;
  yield* mismatches(inBody, schema, request.body, "body");
  const fields = (schema.oneOf ?? [schema]).flatMap((choice) => Object.keys(choice.properties ?? {}));
  yield* Object.keys(request.body).filter((field) => !fields.includes(field)).map((field) => `unknown field ${field}`);
}

const requests = JSON.parse(fs.readFileSync(0, "utf8"));
const operations = new Set();
for (const file of ["api.github.com.json", oldest]) {
  const description = JSON.parse(fs.readFileSync(path.join(folder, file), "utf8"));
  for (const request of requests) {
    const found = route(description, request);
    if (found) operations.add(found.operation.operationId);
    for (const fault of found ? faults(description, request, found) : ["no such operation"]) {
      console.error(`${file}: ${request.method} ${request.path}: ${fault}`);
      process.exitCode = 1;
    }
  }
}
console.log([...operations].sort().join("\n"));
console.error(`checked ${requests.length} requests`);
