import { SaxesParser } from 'saxes';

export type Attributes = Partial<Record<string, string>>;

/** Names come without their namespace prefix, which differs between the programs that write workbooks. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes, parents: readonly string[]): void;
  /** `text` is what the element holds after its last child, which for an element with no children is all of it. */
  close?(name: string, text: string, parents: readonly string[]): void;
}

function withoutPrefix(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Visits each element in turn, and builds no tree. Throws if the XML is not well formed. */
export function visitXml(bytes: Uint8Array, visitor: XmlVisitor): void {
  const parser = new SaxesParser();
  const parents: string[] = [];
  let text = '';
  parser.on('opentag', (tag) => {
    const name = withoutPrefix(tag.name);
    const attributes: Attributes = {};
    for (const key in tag.attributes) attributes[withoutPrefix(key)] = tag.attributes[key];
    visitor.open?.(name, attributes, parents);
    parents.push(name);
    text = '';
  });
  parser.on('text', (part) => (text += part));
  parser.on('cdata', (part) => (text += part));
  parser.on('closetag', () => {
    const name = String(parents.pop());
    visitor.close?.(name, text, parents);
    text = '';
  });
  parser.write(new TextDecoder().decode(bytes)).close();
}

/** Returns the attributes of every element with this name, whose parent has the other name. */
export function elementsNamed(bytes: Uint8Array | undefined, parent: string, wanted: string): Attributes[] {
  const found: Attributes[] = [];
  const open: XmlVisitor['open'] = (name, attributes, parents) => {
    if (name === wanted && parents.at(-1) === parent) found.push(attributes);
  };
  if (bytes) visitXml(bytes, { open });
  return found;
}

/** True for either way in which XML writes a true value. */
export function isTrue(attribute: string | undefined): boolean {
  return attribute === '1' || attribute === 'true';
}
