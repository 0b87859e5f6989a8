// A private field is the way to keep a fact on an object that is not ours: no reflection can see it, and adding one is
// about twenty times cheaper than defining a hidden property, or eight times cheaper than an entry in a WeakMap.

/** Returning an object from a base constructor makes a subclass add its fields to that object. */
export const Adopt = function (target: object) {
  return target;
} as unknown as new (target: object) => object;
