/** Like `Promise.all`, but throws only once all have ended. */
export async function settle(work: readonly Promise<void>[]): Promise<void> {
  await Promise.allSettled(work);
  await Promise.all(work);
}
