declare module 'svgcanvas' {
  export type SvgContext = CanvasRenderingContext2D & { getSvg(): SVGSVGElement };
  export const Context: new (options: {
    width: number;
    height: number;
    document: Document;
    /** It measures the texts. */
    ctx: OffscreenCanvasRenderingContext2D;
  }) => SvgContext;
}
