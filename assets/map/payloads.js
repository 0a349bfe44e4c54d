// A payload holds the arrays of some outlines, a layer, an animation or curves. The server sends each
// once, under a key, and this tab caches the most recently used of each kind.

const ARRAY_TYPES = { int8: Int8Array, uint16: Uint16Array, int32: Int32Array, float32: Float32Array, float64: Float64Array };
const payloadCaches = new Map();

function unpack(value) {
  if (!value?.array) return value;
  const text = atob(value.base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new ARRAY_TYPES[value.array](bytes.buffer);
}

/** The payload under a key, from this message or an earlier one; undefined if it is not cached. */
function findPayload(key, message) {
  const kind = key.split(":")[0];
  if (!payloadCaches.has(kind)) payloadCaches.set(kind, new Map());
  const cache = payloadCaches.get(kind);
  let found = cache.get(key);
  if (!found && message.payloads[key]) {
    const fields = Object.entries(message.payloads[key]);
    found = Object.fromEntries(fields.map(([name, value]) => [name, unpack(value)]));
  }
  if (!found) return undefined;
  cache.delete(key);
  cache.set(key, found);
  if (cache.size > message.cacheSizes[kind]) cache.delete(cache.keys().next().value);
  return found;
}
