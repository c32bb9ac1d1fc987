/** One import of an IDL file, and the header that it is held against. */
export interface Sample {
  readonly file: string;
  readonly header: string;
  readonly defines?: Readonly<Record<string, string>>;
  /** Whether its methods are part of the coverage. */
  readonly isCounted: boolean;
}

/** A set of IDL files, with the headers that its own compiler made of them. */
export interface Corpus {
  readonly name: string;
  readonly compiler: string;
  /** The share of the methods that must be callable. */
  readonly requiredShare: number;
  readonly files: readonly string[];
  /** Where the files' imports are. */
  readonly include: readonly string[];
  /** Where the headers' includes are. */
  readonly headerFolders: readonly string[];
  /** None if the file has no header, and the compiler makes none. */
  samplesOf(file: string): Sample[];
  /** The header that the compiler makes of the file alone, if it takes it. A type library may lie beside it. */
  compile(file: string): string | undefined;
  /** What a C++ compiler says of these lines, after the header and all that it needs. */
  compileAfter(header: string, lines: readonly string[]): string;
}
