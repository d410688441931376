namespace LearnedGradient.IO;

/// <summary>The bytes of a data set that lie in plain files of their own, such as a camera's, one piece after another.</summary>
internal sealed class Hdf5RawFiles(List<Hdf5RawFiles.Piece> pieces)
{
    /// <summary>Null if the data set is stored in the HDF5 file itself.</summary>
    public static Hdf5RawFiles? Of(Hdf5Object header, Int128 neededBytes)
    {
        if (header.Message(Hdf5MessageKind.ExternalFiles) is not { } message)
            return null;

        int count = message.Skip(6).UInt16();
        Hdf5Cursor names = Hdf5Heaps.Local(header.File, message.Address());
        List<Piece> pieces = [];
        long start = 0, needed = long.CreateSaturating(neededBytes);
        while (start < needed && pieces.Count < count)
        {
            string name = names.Copy().Skip(message.Length()).TerminatedText();
            string path = Hdf5Family.Locate(header.File, name, "HDF5_EXTFILE_PREFIX");
            (long offset, long length) = (message.Length(), Math.Min(message.Length(), needed - start));
            pieces.Add(new Piece(path, offset, start, start + length));
            start += length;
        }

        return start == needed ? new Hdf5RawFiles(pieces) : throw UnusableFileException.Damaged("it lists too few raw files");
    }

    public void Read(long start, Span<byte> bytes)
    {
        foreach (Piece piece in pieces)
        {
            (long from, long to) = (Math.Max(start, piece.Start), Math.Min(start + bytes.Length, piece.End));
            if (from >= to)
                continue;

            using FileStream file = InputFile.Open(piece.Path);
            if (piece.Offset > file.Length - (to - piece.Start))
                throw new InvalidInputException(piece.Path, "The file is cut short.", "Copy it again.");
            file.SafeFileHandle.ReadExactly(piece.Offset + from - piece.Start, bytes[(int)(from - start)..(int)(to - start)]);
        }
    }

    /// <summary>Bytes <paramref name="Start"/> to <paramref name="End"/> lie in a file, from an offset on.</summary>
    internal sealed record Piece(string Path, long Offset, long Start, long End);
}
