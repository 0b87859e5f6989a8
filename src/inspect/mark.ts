// The mark that has a value from the server print whole.
import { Adopt } from "../base/private-fields.ts";
import { Mark, type StoredForm } from "../base/stored/form.ts";

class InPlaceMark extends Adopt {
  #inPlace: undefined;

  static isOn(value: object): boolean {
    return #inPlace in value;
  }
}

let enabled = true;

/** Turns whole printing on or off, also for values that are already marked. */
export function setWholePrinting(on: boolean): void {
  enabled = on;
}

/** Marks one object, which must not have the mark yet. Its parts are left alone. */
export function mark<T extends object>(value: T, form?: StoredForm): T {
  return new Mark(value, form) as unknown as T;
}

/** Has a marked object wrap its lines by where it stands, and not as if it stood alone. */
export function markInPlace(value: object): void {
  new InPlaceMark(value);
}

export const wrapsInPlace: (value: object) => boolean = InPlaceMark.isOn;

/** Whether the object has the mark. */
export const isMarked: (value: object) => boolean = Mark.isOn;

/** Whether the object is to print with no limit on depth or length. */
export function printsWhole(value: object): boolean {
  return enabled && Mark.isOn(value);
}
