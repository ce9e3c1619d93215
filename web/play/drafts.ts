// Keeps the script in the browser, so that it outlives a reload or a crash of the tab.

export type Slot = "script" | "previous";

/** A browser may refuse storage. The script then lives in the editor alone. */
export function stored(slot: Slot): string | null {
  try {
    return localStorage.getItem(`massey.${slot}`);
  } catch {
    return null;
  }
}

export function store(slot: Slot, script: string): boolean {
  try {
    localStorage.setItem(`massey.${slot}`, script);
    return true;
  } catch {
    return false;
  }
}

/** The script of an address that ends in `#code=...`. A stray percent sign is taken as it stands. */
export function linkedScript(): string | null {
  const code = /^#code=(.*)/s.exec(location.hash)?.[1];
  try {
    return code === undefined ? null : decodeURIComponent(code);
  } catch {
    return code ?? null;
  }
}
