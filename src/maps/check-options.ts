/** A misspelt option, such as `require` for `requires`, would otherwise switch a check off in silence. */
export function checkOptions(options: object, known: readonly string[]): void {
  const stray = Object.keys(options).find((option) => !known.includes(option))
  if (stray) throw new TypeError(`There is no option "${stray}". The options are ${known.join(', ')}.`)
}
