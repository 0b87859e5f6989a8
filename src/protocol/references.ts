// How one thread names an API object to the other. Names travel by value, so that they cost the host nothing.

/** An object that the host keeps until the sandbox releases it. */
export interface HandleReference {
  kind: "handle";
  className: string;
  handle: number;
}

/** One of the shell's own objects, such as `config`; there is one of each class. */
export interface ServiceReference {
  kind: "service";
  className: string;
}

export interface DatabaseReference {
  kind: "database";
  className: "Database";
  mongo: HandleReference;
  session?: HandleReference;
  name: string;
}

export interface CollectionReference {
  kind: "collection";
  className: "Collection";
  database: DatabaseReference;
  name: string;
}

/** `rs`, `sh` or `sp`, which act through a database and have no state. */
export interface AdminReference {
  kind: "admin";
  className: string;
  database: DatabaseReference;
}

export type Reference = HandleReference | ServiceReference | DatabaseReference | CollectionReference | AdminReference;
