/** The member of a union that has this `type`. */
export type Variant<Union, Type> = Extract<Union, { type: Type }>;

/** Narrows a view, event, effect or output to one or more of its variants: `is(view.auth, 'signedIn')`. */
export function is<Union extends { type: string }, Type extends Union['type']>(
  value: Union | undefined,
  ...types: [Type, ...Type[]]
): value is Variant<Union, Type> {
  return types.some((type) => type === value?.type);
}
