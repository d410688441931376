namespace LearnedGradient.IO;

/// <summary>A canonical Huffman code (ITU-T T.81, annex C): codes count upwards, and get longer as they do.</summary>
internal sealed class JpegHuffmanTable
{
    private const int LongestCode = 16;

    private readonly byte[] countOfLength;
    private readonly byte[] symbols;

    /// <summary>Consumes a table's definition: how many codes there are of each length, then their symbols.</summary>
    public JpegHuffmanTable(ref ReadOnlySpan<byte> definition)
    {
        countOfLength = Take(ref definition, LongestCode);
        symbols = Take(ref definition, countOfLength.Sum(count => count));
    }

    public int ReadSymbol(ref JpegBitReader bits)
    {
        int ahead = bits.Peek16();
        int firstCode = 0;
        int firstSymbol = 0;
        for (int length = 1; length <= LongestCode; length++)
        {
            int count = countOfLength[length - 1];
            int rank = (ahead >> (LongestCode - length)) - firstCode;
            if (rank < count)
            {
                bits.Skip(length);
                return symbols[firstSymbol + rank];
            }
            firstCode = (firstCode + count) << 1;
            firstSymbol += count;
        }
        throw JpegMarkers.Malformed();
    }

    private static byte[] Take(ref ReadOnlySpan<byte> bytes, int count)
    {
        byte[] taken = count <= bytes.Length ? bytes[..count].ToArray() : throw JpegMarkers.Malformed();
        bytes = bytes[count..];
        return taken;
    }
}
