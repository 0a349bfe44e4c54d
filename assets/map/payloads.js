// Bulky data arrives once, under a key, and stays in this tab's memory.

const ARRAY_TYPES = { int8: Int8Array, int32: Int32Array, float32: Float32Array, float64: Float64Array };
const stores = new Map();

function unpack(value) {
  if (!value?.array) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAY_TYPES[value.array](bytes.buffer);
}

/** The payload under a key, from this message or an earlier one; undefined if it is lost. */
function payload(key, message) {
  const kind = key.split(":")[0];
  if (!stores.has(kind)) stores.set(kind, new Map());
  const entries = stores.get(kind);
  let found = entries.get(key);
  if (!found && message.payloads[key]) {
    const fields = Object.entries(message.payloads[key]);
    found = Object.fromEntries(fields.map(([name, value]) => [name, unpack(value)]));
  }
  if (!found) return undefined;
  entries.delete(key);
  entries.set(key, found);
  if (entries.size > message.kept[kind]) entries.delete(entries.keys().next().value);
  return found;
}
