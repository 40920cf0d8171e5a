// Implements `mx645 image check`, its `--repair` option, and `mx645 image backup`. None of them
// writes the image: a repair or a backup goes into a new file.

import { counted } from "../../base/phrases.js";
import { isRefusal } from "../../base/refusal.js";
import { copyPack } from "../../emu/disk/backup.js";
import { UnusableDisk } from "../../emu/disk/label.js";
import { checkVolume } from "../../images/check.js";
import { repairVolume } from "../../images/repair.js";
import { Volume } from "../../images/volume.js";
import { Failure } from "../failure.js";
import { hostClock } from "../host/host.js";
import { readImage } from "../image/image-file.js";
import { createImageFile, requireAbsent } from "../image/new-file.js";
import { progressOn } from "./progress.js";

const checking = (): (() => void) => progressOn("Checking", "entry", "entries");

const repairedName = (image: string): string => image.replace(/(\.img)?$/, ".repaired$1");

/**
 * Checks an image and prints its problems. With `repair`, this also writes a repaired copy.
 * @param named The name that the user gave for the repaired copy, if any.
 */
export async function check(
  image: string,
  named: string | undefined,
  { repair }: { repair?: true },
): Promise<void> {
  if (named !== undefined && !repair)
    throw new Failure(
      `One image is checked at a time.\nTo write a repaired copy to ${named}, add --repair.`,
    );
  const copy = repair ? (named ?? repairedName(image)) : undefined;
  if (copy !== undefined) requireAbsent(copy);
  const { problems, counts } = await readImage(image, (volume) => checkVolume(volume, checking()), {
    looksDamaged: (result) => result.problems.length > 0,
  });
  if (problems.length === 0) {
    const held = [
      counted(counts.directory, "directory", "directories"),
      counted(counts.segment, "segment"),
      counted(counts.link, "link"),
    ];
    console.log(`${image} is clean: ${held.join(", ")}, in ${counted(counts.record, "record")}.`);
  } else {
    console.log(problems.join("\n"));
  }
  if (copy !== undefined) await writeRepaired(image, copy);
  else if (problems.length > 0) {
    throw new Failure(
      `${image} is damaged: ${counted(problems.length, "problem")}.\nAdd --repair to write a repaired copy, or restore it from a backup.`,
    );
  }
}

async function writeRepaired(image: string, copy: string): Promise<void> {
  const losses = await readImage(image, (volume) =>
    createImageFile(copy, async (disk) => {
      try {
        return await repairVolume(
          volume,
          disk,
          hostClock,
          progressOn("Repairing", "entry", "entries"),
        );
      } catch (error) {
        if (!isRefusal(error, "damaged")) throw error;
        throw new Failure(
          `${image} cannot be repaired. ${error.message}\nRestore it from a backup, or save what you can with "mx645 image get".`,
        );
      }
    }),
  );
  const outcome =
    losses.length === 0 ? ["Everything was saved."] : ["What could not be saved:", ...losses];
  console.log([`Wrote the repaired copy ${copy}.`, ...outcome].join("\n"));
}

/** Copies an image. The copy is checked before it gets its name, so no backup is left damaged. */
export async function backup(image: string, copy: string): Promise<void> {
  requireAbsent(copy);
  let stale: string | undefined;
  const onStale = (message: string): void => {
    stale = message;
  };
  await readImage(
    image,
    ({ pack }) =>
      createImageFile(copy, async (disk) => {
        await copyPack(pack, disk, progressOn("Copying", "record"));
        const [problem] = checkVolume(await Volume.open(disk, hostClock), checking()).problems;
        if (problem !== undefined)
          throw new UnusableDisk("damaged", `${problem} No backup was made`);
      }),
    { onStale },
  );
  if (stale !== undefined) throw new Failure(`${copy} holds only the last commit. ${stale}`);
  console.log(`Copied ${image} to ${copy}, and checked the copy.`);
}
