using System.IO.Compression;
using System.Text;

namespace LearnedGradient.IO.Tests.Medical;

/// <summary>Builds DICOM for tests. Tags are numbers from the standard, so that nothing is shared with the reader.</summary>
internal sealed class DicomWriter
{
    public const string Implicit = "1.2.840.10008.1.2", Explicit = Implicit + ".1", BigEndian = Implicit + ".2";
    public const string Deflated = Explicit + ".99", Rle = Implicit + ".5", Jpeg = Implicit + ".4.57";
    public const string JpegLs = Implicit + ".4.80", Jpeg2000 = Implicit + ".4.90";
    public const uint PixelData = 0x7FE00010;

    private const uint Item = 0xFFFEE000, ItemEnd = 0xFFFEE00D, SequenceEnd = 0xFFFEE0DD, Undefined = 0xFFFFFFFF;

    private readonly SortedDictionary<uint, (string Vr, object Value)> elements = [];

    /// <summary>A CT image of unsigned 16-bit pixels with no rescaling.</summary>
    public static DicomWriter Ct(int rows, int columns, params int[] pixels) => new DicomWriter()
        .Text(0x00080016, "UI", "1.2.840.10008.5.1.4.1.1.2").Text(0x00080060, "CS", "CT").Text(0x00100020, "LO", "P1")
        .Word(0x00280010, rows).Word(0x00280011, columns).Word(0x00280100, 16).Set(PixelData, "OW", pixels);

    public DicomWriter Text(uint tag, string vr, string text) => Set(tag, vr, text);

    public DicomWriter Word(uint tag, int value) => Set(tag, "US", new[] { value });

    public DicomWriter Sequence(uint tag, params DicomWriter[] items) => Set(tag, "SQ", items);

    public DicomWriter Fragments(params byte[][] fragments) => Set(PixelData, "OB", fragments);

    public DicomWriter Set(uint tag, string vr, object value)
    {
        elements[tag] = (vr, value);
        return this;
    }

    public byte[] ToBytes(string syntax = Explicit, bool preamble = true, bool meta = true, bool definedLengths = false)
    {
        byte[] body = Encode(new Style(syntax != Implicit, syntax == BigEndian, definedLengths));
        if (syntax == Deflated)
            body = Samples.Pack(body, stream => new DeflateStream(stream, CompressionLevel.Optimal));

        byte[] lead = preamble ? [.. new byte[128], .. "DICM"u8] : [];
        byte[] group2 = meta ? new DicomWriter().Text(0x00020010, "UI", syntax).Encode(new Style(true, false, true)) : [];
        return [.. lead, .. group2, .. body];
    }

    private byte[] Encode(Style style) =>
        [.. elements.SelectMany(pair => style.Element(pair.Key, pair.Value.Vr, pair.Value.Value))];

    private sealed record Style(bool IsExplicit, bool IsBigEndian, bool DefinedLengths)
    {
        public byte[] Element(uint tag, string vr, object value)
        {
            Style inner = vr == "UN" ? new Style(false, false, DefinedLengths) : this;
            byte[] content = value switch
            {
                string text => Encoding.ASCII.GetBytes(text.Length % 2 == 0 ? text : text + (vr == "UI" ? '\0' : ' ')),
                int[] words => [.. words.SelectMany(word => Number(word, 2))],
                DicomWriter[] items => [.. items.SelectMany(item => inner.Wrap(item.Encode(inner)))],
                byte[][] fragments =>
                    [.. fragments.Prepend([]).SelectMany(bytes => Header(Item, (uint)bytes.Length).Concat(bytes))],
                _ => (byte[])value,
            };
            return value is byte[][] || (value is DicomWriter[] && !DefinedLengths)
                ? [.. Header(tag, Undefined, vr), .. content, .. inner.Header(SequenceEnd, 0)]
                : [.. Header(tag, (uint)content.Length, vr), .. content];
        }

        private byte[] Wrap(byte[] item) => DefinedLengths
            ? [.. Header(Item, (uint)item.Length), .. item]
            : [.. Header(Item, Undefined), .. item, .. Header(ItemEnd, 0)];

        private byte[] Header(uint tag, uint length, string vr = null)
        {
            byte[] rest = vr is null || !IsExplicit ? Number(length, 4)
                : vr is "SQ" or "OB" or "OW" or "UN" ? [(byte)vr[0], (byte)vr[1], 0, 0, .. Number(length, 4)]
                : [(byte)vr[0], (byte)vr[1], .. Number(length, 2)];
            return [.. Number(tag >> 16, 2), .. Number(tag, 2), .. rest];
        }

        private byte[] Number(long value, int size) => Samples.Bytes(value, size, IsBigEndian);
    }
}
