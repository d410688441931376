namespace LearnedGradient.IO;

/// <summary>Finds the frames in a DICOM file's pixel data, and checks that the file is long enough to hold them.</summary>
internal static class DicomFrames
{
    /// <summary>Returns a function that reads one frame, as a word for each pixel.</summary>
    public static Func<int, uint[]> Locate(string path, DicomHeader header, PixelLayout layout)
    {
        string syntax = header.Attributes.Text(DicomTag.TransferSyntaxUid);
        PixelCodec codec = TransferSyntax.CodecOf(syntax);
        if ((codec != PixelCodec.None) != (header.PixelLength == DicomParser.UndefinedLength))
            throw UnusableFileException.Damaged("its pixels are not stored as its transfer syntax says");

        return codec == PixelCodec.None
            ? LocatePlain(path, header, layout, TransferSyntax.PackingOf(syntax))
            : LocateCompressed(path, header.Start + header.PixelOffset, layout, codec);
    }

    private static Func<int, uint[]> LocatePlain(string path, DicomHeader header, PixelLayout layout, Packing packing)
    {
        var (_, start, offset, length, encoding) = header;
        if (length < (long)layout.Frames * layout.FrameBytes)
            throw UnusableFileException.Damaged("it has fewer pixels than its header says");

        // Writers disagree on how big endian applies to words of other sizes.
        if (encoding.IsBigEndian && layout.WordBytes != 2)
            throw new UnusableFileException(
                "Big-endian pixels must have 16 bits.", "Convert each file with `dcmconv +te IN OUT`.");

        var volume = new ForwardSlices(Open, offset, layout.Frames, runs: 1, layout.FrameBytes, packing != Packing.None);
        using (ForwardReader reader = Open())
            reader.RequireLength(volume.End);
        return frame => Words(volume.ReadSlice(frame), layout.WordBytes, encoding);

        ForwardReader Open() => new(path, packing, start);
    }

    private static uint[] Words(ReadOnlySpan<byte> bytes, int wordBytes, DicomEncoding encoding)
    {
        var words = new uint[bytes.Length / wordBytes];
        for (int i = 0; i < words.Length; i++)
        {
            words[i] = wordBytes switch
            {
                1 => bytes[i],
                2 => encoding.UInt16(bytes[(2 * i)..]),
                _ => encoding.UInt32(bytes[(4 * i)..]),
            };
        }
        return words;
    }

    private static Func<int, uint[]> LocateCompressed(string path, long offset, PixelLayout layout, PixelCodec codec)
    {
        List<List<Fragment>> frames = FindFragments(path, offset, layout, codec);
        if (frames.Count != layout.Frames)
            throw UnusableFileException.Damaged("it does not hold as many frames as its header says");

        // Tables and comments aside, no codec grows a frame 8-fold. The newer ones shrink a blank frame to almost nothing.
        int least = codec is PixelCodec.Rle or PixelCodec.JpegLossless ? layout.FrameBytes / 64 : 0;
        var sizes = frames.Select(fragments => fragments.Sum(fragment => (long)fragment.Length));
        if (sizes.Any(size => size < least || size > 8L * layout.FrameBytes + (1 << 20)))
            throw UnusableFileException.Damaged("its compressed pixels do not fit its image size");

        return frame => Decode(Join(path, frames[frame]), layout, codec);
    }

    private static uint[] Decode(byte[] frame, PixelLayout layout, PixelCodec codec) => codec switch
    {
        PixelCodec.Rle => RleDecoder.Decode(frame, layout.Rows * layout.Columns, layout.WordBytes),
        PixelCodec.JpegLossless => JpegLosslessDecoder.Decode(frame, layout.Rows, layout.Columns),
        PixelCodec.JpegLs => JpegLsDecoder.Decode(frame, layout.Rows, layout.Columns),
        _ => Jpeg2000Frame.Decode(frame, layout.Rows, layout.Columns),
    };

    /// <summary>
    /// The table of frame offsets is often empty, and never needed: an RLE frame is one fragment, and the others open with a
    /// signature.
    /// </summary>
    private static bool OpensFrame(ReadOnlySpan<byte> opening, PixelCodec codec) => codec switch
    {
        PixelCodec.Rle => true,
        PixelCodec.Jpeg2000 => Jpeg2000Frame.Opens(opening),
        _ => opening is [0xFF, JpegMarkers.StartOfImage, ..],
    };

    private static List<List<Fragment>> FindFragments(string path, long offset, PixelLayout layout, PixelCodec codec)
    {
        using var reader = new ForwardReader(path);
        var parser = new DicomParser(reader);
        reader.SkipTo(offset);
        uint tableLength = parser.NextFragment() ?? throw UnusableFileException.CutShort();
        reader.SkipTo(reader.Position + tableLength);

        var frames = new List<List<Fragment>>();
        Span<byte> signature = stackalloc byte[4];
        while (frames.Count <= layout.Frames && parser.NextFragment() is { } length)
        {
            if (length == 0)
                continue;

            var fragment = new Fragment(reader.Position, length);
            Span<byte> opening = signature[..(int)Math.Min(length, signature.Length)];
            reader.Read(opening);
            reader.SkipTo(fragment.Offset + length);
            if (frames.Count == 0 || (layout.Frames > 1 && OpensFrame(opening, codec)))
                frames.Add([]);
            frames[^1].Add(fragment);
        }
        return frames;
    }

    private static byte[] Join(string path, List<Fragment> fragments)
    {
        using var reader = new ForwardReader(path);
        var bytes = new byte[fragments.Sum(fragment => fragment.Length)];
        int filled = 0;
        foreach (Fragment fragment in fragments)
        {
            reader.SkipTo(fragment.Offset);
            reader.Read(bytes.AsSpan(filled, (int)fragment.Length));
            filled += (int)fragment.Length;
        }
        return bytes;
    }

    private readonly record struct Fragment(long Offset, uint Length);
}
