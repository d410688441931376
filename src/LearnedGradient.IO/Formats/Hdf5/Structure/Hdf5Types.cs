namespace LearnedGradient.IO;

/// <summary>Reads what a data set or an attribute holds: the type of its values, and its shape.</summary>
internal static class Hdf5Types
{
    public const int String = 3, Enumeration = 8, VariableLength = 9;

    private const int Integer = 0, Float = 1, MostAxes = 32;

    public static int ClassOf(Hdf5Cursor type) => type.Copy().Byte() & 15;

    /// <summary>Null for all but whole integers and IEEE floats. An enumeration, such as h5py's bool, is its integer.</summary>
    public static ElementType? Number(Hdf5Cursor type)
    {
        const int BigEndian = 1, Signed = 8, VaxOrder = 0x40;
        if (ClassOf(type) == Enumeration)
            type.Skip(8);

        (int typeClass, long flags, long size) = (type.Byte() & 15, type.Unsigned(3), type.UInt32());
        if (typeClass is not (Integer or Float) || type.UInt16() != 0)
            return null;

        // Unused high bits are zero, which does no harm to an unsigned number.
        bool isWhole = type.UInt16() == 8 * size, isBigEndian = (flags & BigEndian) != 0 && size > 1;
        if (typeClass == Integer && size is 1 or 2 or 4 or 8 && (isWhole || (flags & Signed) == 0))
            return new ElementType((flags & Signed) != 0 ? 'i' : 'u', (int)size, isBigEndian);

        return typeClass == Float && (flags & VaxOrder) == 0 && (size, type.Skip(3).Byte()) is (2, 10) or (4, 23) or (8, 52)
            ? new ElementType('f', (int)size, isBigEndian)
            : null;
    }

    /// <summary>The shape, and the greatest that it may grow to, with <see cref="Hdf5Cursor.None"/> for no limit.</summary>
    public static (long[] Shape, long[] MaxShape) Space(Hdf5Reader file, Hdf5Cursor space)
    {
        const int NullSpace = 2;
        (int version, int rank, int flags, int kind) = (space.Byte(), space.Byte(), space.Byte(), space.Byte());
        if (version > 1 && kind == NullSpace)
            return ([0], [0]);

        long[] shape = space.Skip(version == 1 ? 4 : 0).Many(rank, file.LengthSize);
        return rank <= MostAxes && Array.TrueForAll(shape, length => length >= 0)
            ? (shape, (flags & 1) != 0 ? space.Many(rank, file.LengthSize) : shape)
            : throw UnusableFileException.Damaged("an array has an impossible shape");
    }
}
