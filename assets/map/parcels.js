// Bulky data arrives once, under a key, and stays in this tab's memory.

const ARRAY_TYPES = { int8: Int8Array, int32: Int32Array, float32: Float32Array, float64: Float64Array };
const shelves = new Map();

function unpack(value) {
  if (!value?.array) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAY_TYPES[value.array](bytes.buffer);
}

/** The parcel under a key, from this message or an earlier one; undefined if it is lost. */
function parcel(key, message) {
  const kind = key.split(":")[0];
  if (!shelves.has(kind)) shelves.set(kind, new Map());
  const shelf = shelves.get(kind);
  let found = shelf.get(key);
  if (!found && message.parcels[key]) {
    const fields = Object.entries(message.parcels[key]);
    found = Object.fromEntries(fields.map(([name, value]) => [name, unpack(value)]));
  }
  if (!found) return undefined;
  shelf.delete(key);
  shelf.set(key, found);
  if (shelf.size > message.kept[kind]) shelf.delete(shelf.keys().next().value);
  return found;
}
