// The label, from which everything else on the disk is found. Records 0 and 1 each hold a copy.
//
// The label is stored as plain big-endian bytes, not as 36-bit words, so that any program can
// recognize an image and read its format version. A copy is valid if its checksum is right, and the
// newer valid copy describes the last commit. docs/image-format.md explains each field. In the
// field names, "vtoc" is the volume table of contents and "uid" is a unique identifier.

import { encodeText } from "../../base/utf8.js";
import { checksumOf } from "./checksum.js";
import { type Disk, RECORD_BYTES } from "./disk.js";

export const FORMAT_VERSION = 1;
export const LABEL_RECORDS = 2;

const MAGIC = encodeText("MX645IMG");
const VERSION_AT = 8;
const FIELDS_AT = 12;
const CHECKSUM_AT = RECORD_BYTES - 4;

/** The label's 32-bit fields, in the order in which they are stored. */
const FIELDS = [
  "generation",
  "records",
  "lastUid",
  "vtocEntries",
  "vtocFirstFree",
  "vtocPages",
  "vtocRecord",
  "vtocChecksum",
  "freeMapPages",
  "freeMapRecord",
  "freeMapChecksum",
] as const;

export type Label = Record<(typeof FIELDS)[number], number>;

const labelOf = (value: (index: number) => number): Label =>
  Object.fromEntries(FIELDS.map((name, index) => [name, value(index)])) as Label;

export const emptyLabel = (): Label => ({ ...labelOf(() => 0), records: LABEL_RECORDS });

/**
 * The error for a disk that cannot be used at all. The message states only what is wrong. The
 * host's code adds advice on the fix, because only that code knows the image's file name.
 */
export class UnusableDisk extends Error {
  constructor(
    readonly kind: "foreign" | "newer" | "damaged",
    message: string,
  ) {
    super(message);
  }
}

export function encodeLabel(label: Label): Uint8Array {
  const bytes = new Uint8Array(RECORD_BYTES);
  const view = new DataView(bytes.buffer);
  bytes.set(MAGIC);
  view.setUint32(VERSION_AT, FORMAT_VERSION);
  for (const [index, name] of FIELDS.entries()) view.setUint32(FIELDS_AT + index * 4, label[name]);
  view.setUint32(CHECKSUM_AT, checksumOf(bytes.subarray(0, CHECKSUM_AT)));
  return bytes;
}

interface Copy {
  readonly record: number;
  /** Whether the record begins with the bytes of MAGIC. */
  readonly hasMagic: boolean;
  readonly valid: boolean;
  readonly version: number;
  readonly label: Label;
}

function readCopy(disk: Disk, record: number): Copy {
  const bytes = new Uint8Array(RECORD_BYTES);
  disk.read(record, bytes);
  const view = new DataView(bytes.buffer);
  const hasMagic = MAGIC.every((byte, index) => bytes[index] === byte);
  return {
    record,
    hasMagic,
    valid: hasMagic && view.getUint32(CHECKSUM_AT) === checksumOf(bytes.subarray(0, CHECKSUM_AT)),
    version: view.getUint32(VERSION_AT),
    label: labelOf((index) => view.getUint32(FIELDS_AT + index * 4)),
  };
}

export interface FoundLabel {
  readonly label: Label;
  /** The record that holds the other copy of the label, which is safe to overwrite first. */
  readonly spareRecord: number;
  readonly spareIsValid: boolean;
}

/** Returns the label of the last commit. Throws `UnusableDisk` if the disk cannot be used. */
export function findLabel(disk: Disk): FoundLabel {
  const copies = [readCopy(disk, 0), readCopy(disk, 1)];
  const labels = copies.filter((copy) => copy.hasMagic);
  if (labels.length === 0) throw new UnusableDisk("foreign", "it is not an mx645 disk image");

  // A later format might compute its checksum differently. If no copy is valid, the version is
  // therefore taken from the invalid copies, so that a newer image is not reported as damaged.
  const valid = labels.filter((copy) => copy.valid);
  const version = Math.max(...(valid.length > 0 ? valid : labels).map((copy) => copy.version));
  if (version > FORMAT_VERSION) {
    const versions = `its format is version ${version}, and this release reads ${FORMAT_VERSION}`;
    throw new UnusableDisk("newer", versions);
  }

  const [newest] = valid.sort((one, other) => other.label.generation - one.label.generation);
  if (newest === undefined) throw new UnusableDisk("damaged", "neither copy of its label is valid");
  const { label } = newest;
  if (disk.size() < label.records) {
    throw new UnusableDisk(
      "damaged",
      `it is cut short: ${disk.size()} of ${label.records} records`,
    );
  }
  return { label, spareRecord: 1 - newest.record, spareIsValid: valid.length === 2 };
}
