const URLS = import.meta.glob<string>('./pictures/*.png', { eager: true, import: 'default' });

/** Returns the address of the spectrogram of one of a template's trials. `npm run pictures` draws them. */
export function pictureOf(templateId: string): string | undefined {
  const found = Object.entries(URLS).find(([path]) => path.startsWith(`./pictures/${templateId}.`));
  // The browser host serves no file without the token in the page's own address.
  return found && found[1] + location.search;
}
