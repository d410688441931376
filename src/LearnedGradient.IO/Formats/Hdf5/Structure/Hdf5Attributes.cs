namespace LearnedGradient.IO;

/// <summary>Reads the small named values that are attached to an object.</summary>
internal static class Hdf5Attributes
{
    private const int MostNumbers = 16;

    /// <summary>One string, or a few numbers with spaces between them. Null if it is absent or something else.</summary>
    public static string? Attribute(this Hdf5Object owner, string name)
    {
        const int SharedType = 1, SharedSpace = 2;
        foreach (Hdf5Cursor message in All(owner))
        {
            (int version, int flags) = (message.Byte(), message.Byte());
            (int nameBytes, int typeBytes, int spaceBytes) = (message.UInt16(), message.UInt16(), message.UInt16());
            Hdf5Cursor Field(int bytes) => message.Part(version == 1 ? (bytes + 7) & ~7 : bytes);

            message.Skip(version >= 3 ? 1 : 0);
            if (Field(nameBytes).Text(nameBytes) != name || (version > 1 && (flags & SharedSpace) != 0))
                continue;

            Hdf5Cursor type = Field(typeBytes);
            if (version > 1 && (flags & SharedType) != 0)
                type = owner.Shared(Hdf5MessageKind.Datatype, type);
            Int128 count = StoredArray.Count(Hdf5Types.Space(owner.File, Field(spaceBytes)).Shape);
            return count <= MostNumbers ? AsText(owner.File, type, (int)count, message) : null;
        }

        return null;
    }

    private static string? AsText(Hdf5Reader file, Hdf5Cursor type, int count, Hdf5Cursor value)
    {
        switch (Hdf5Types.ClassOf(type))
        {
            case Hdf5Types.String when count == 1:
                return value.Text(type.Skip(4).UInt32()).TrimEnd();
            case Hdf5Types.VariableLength when count == 1:
                long length = value.UInt32();
                return length == 0 ? "" : Hdf5Heaps.Global(file, value)?.Text(length);
            case var _ when Hdf5Types.Number(type) is { } element:
                double[] numbers = new double[count];
                element.Decode<double>(value.Bytes(count * element.Size).ToArray(), numbers);
                return string.Join(' ', numbers.Select(number => number == 0 ? "0" : FormattableString.Invariant($"{number}")));
            default:
                return null;
        }
    }

    private static IEnumerable<Hdf5Cursor> All(Hdf5Object owner)
    {
        if (owner.Message(Hdf5MessageKind.AttributeInfo) is not { } info
            || info.Skip((info.Skip(1).Byte() & 1) * sizeof(ushort)).Address() is var address && address == Hdf5Cursor.None)
            return owner.Messages(Hdf5MessageKind.Attribute);

        var heap = new Hdf5FractalHeap(owner.File, address);
        return Hdf5Trees.Records(owner.File, info.Address()).Select(heap.Find).OfType<Hdf5Cursor>();
    }
}
