/** A library that a team ships, under the name that people write. */
export interface Dependency {
  name: string;
  version?: string;
}

/** The libraries of one channel. */
export type Stack = Dependency[];

export const describeDependency = ({ name, version }: Dependency): string => (version ? `${name} ${version}` : name);

export const describeStack = (stack: Stack): string => stack.map(describeDependency).join(", ");
