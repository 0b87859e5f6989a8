// deno-lint-ignore-file no-var no-with no-octal no-unsafe-finally no-unused-vars require-await
// server: none
// sleep() is awaited like a database call, so it stands in for one.
const slow = (value) => {
  sleep(1);
  return value;
};
var hoisted = early();
function early() {
  return slow("hoisted");
}

check("a function is usable before its line", () => hoisted);
check("a call inside arithmetic", () => 1 + slow(2) * slow(3));
check("a call inside a template", () => `${slow("a")}-${slow("b")}`);
check("short circuits skip the call", () => {
  let n = 0;
  const f = () => slow(++n);
  false && f();
  true || f();
  1 ?? f();
  return n;
});
check("order of evaluation", () => {
  const seen = [];
  const f = (x) => slow(seen.push(x));
  [f(1), { [f(2)]: f(3) }, f(4)];
  return seen;
});
check("this survives the wait", () =>
  ({
    n: 4,
    get() {
      sleep(1);
      return this.n;
    },
  }).get());
check("arguments survives the wait", () =>
  (function () {
    sleep(1);
    return [...arguments];
  })(1, 2));
check("destructuring and spread", () => {
  const { a, ...rest } = slow({ a: 1, b: 2 });
  return [a, rest, ...slow([3, 4])];
});
check("getter", () =>
  ({
    get x() {
      return slow(9);
    },
  }).x + 1);
check("class methods and super", () => {
  class A {
    f() {
      return slow(1);
    }
  }
  class B extends A {
    f() {
      return super.f() + slow(1);
    }
  }
  return new B().f();
});
check("private fields", () => {
  class A {
    #n = 2;
    twice() {
      return this.#n * slow(2);
    }
  }
  return new A().twice();
});
check("loops and labels", () => {
  let n = 0;
  outer: for (let i = slow(1); i < 4; i++) {
    for (let j = 0; slow(j < 3); j++) {
      if (j === i) continue outer;
      n++;
    }
  }
  return n;
});
check("switch", () => {
  switch (slow(2)) {
    case slow(1):
      return "one";
    case slow(2):
      return "two";
  }
});
check(
  "array callbacks",
  () => [1, 2, 3, 4].filter((x) => slow(x % 2 === 0)).map((x) => slow(x * 10)).reduce((a, b) => slow(a + b)),
);
check(
  "find, some, every, flatMap",
  () => [
    [1, 2].find((x) => slow(x > 1)),
    [1].some(() => slow(false)),
    [1].every(() => slow(false)),
    [1].flatMap((x) => slow([x, x])),
  ],
);
check("Map and Set forEach", () => {
  const seen = [];
  new Map([[1, 2]]).forEach((v) => seen.push(slow(v)));
  new Set([3]).forEach((v) => seen.push(slow(v)));
  return seen;
});
check("an ordinary promise is left alone", () => Promise.resolve(1) instanceof Promise);
check("an async function gives a promise", () => (async () => slow(1))() instanceof Promise);
check(
  "a marked promise is awaited",
  () => Object.assign(Promise.resolve(41), { [Symbol.for("@@mongosh.syntheticPromise")]: true }) + 1,
);
check("a function without waits stays synchronous", () => {
  let n = 0;
  new Promise(() => {
    n = 1;
  });
  return n;
});
check("timers and I/O go on during a wait", () => {
  let left = 2;
  setTimeout(() => left--, 5);
  fs.promises.stat(".").then(() => left--);
  for (let tries = 0; left > 0 && tries < 2000; tries++) sleep(1);
  return left;
});
check("catch sees an error after a wait", () => {
  try {
    sleep(1);
    null.x;
  } catch (error) {
    return error.name;
  }
});
check("catch with a pattern", () => {
  try {
    throw slow({ code: 7 });
  } catch ({ code }) {
    return code;
  }
});
check("catch of null", () => {
  try {
    throw null;
  } catch (error) {
    return error;
  }
});
check("finally runs in order", () => {
  const seen = [];
  try {
    try {
      throw new Error(slow("x"));
    } finally {
      seen.push(slow(1));
    }
  } catch {
    seen.push(2);
  }
  return seen;
});
check("finally overrides return", () => {
  try {
    return slow(1);
  } finally {
    return slow(2);
  }
});
check("typeof of an unknown name", () => typeof notDeclaredAnywhere);
check("function name and length", () => {
  const f = (a, b) => slow(a + b);
  function g(a, b = 1, c) {}
  return [f.name, f.length, g.name, g.length];
});
// The function's own text is printed, so its layout must stay.
// deno-fmt-ignore
check("toString gives the source", () => (function add(a, /* é😀 */ b) { return slow(a) + b; }).toString());
check("direct eval sees locals", () => {
  const local = 5;
  return eval("local + 1");
});
check("sloppy mode", () => {
  undeclared = 3;
  with ({ w: 4 }) return undeclared + w + 010;
});
check("tagged template", () => ((parts, x) => slow(parts.raw[0] + x))`\n${slow(1)}`);
check("recursion", () => {
  const sum = (n) => n === 0 ? slow(0) : n + sum(n - 1);
  return sum(50);
});
check(
  "Node's modules are at hand",
  () => [
    require("path").basename("/a/b.js"),
    util.format("%d", 1),
    Buffer.from("hi").toString("hex"),
    crypto.createHash("md5").update("a").digest("hex"),
  ],
);
check("the script knows its name", () => [path.basename(__filename), typeof __dirname]);
check("isInteractive", () => isInteractive());
