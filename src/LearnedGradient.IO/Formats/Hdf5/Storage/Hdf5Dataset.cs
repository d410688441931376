using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The type and the shape of a data set of numbers.</summary>
internal sealed class Hdf5Dataset
{
    private const int MostNestedSources = 8;

    private readonly Hdf5Dataset? user;
    private List<Hdf5Mapping>? mappings;

    private Hdf5Dataset(Hdf5Object header, ElementType element, Hdf5Dataset? user)
    {
        (Header, Element, this.user) = (header, element, user);
        (Shape, MaxShape) = Hdf5Types.Space(File, header.Required(Hdf5MessageKind.Dataspace));
        IsVirtual = Hdf5Layout.IsVirtual(header.Required(Hdf5MessageKind.Layout));

        // A virtual data set that grows is as long as its sources are now, whatever was last written down.
        if (IsVirtual && MaxShape.Contains(Hdf5Cursor.None))
        {
            foreach (int axis in Mappings.Select(each => each.GrowingAxis).OfType<int>().Distinct())
                Shape[axis] = Mappings.Max(each => each.Target.End(axis));
        }
    }

    public Hdf5Object Header { get; }

    public Hdf5Reader File => Header.File;

    public ElementType Element { get; }

    public long[] Shape { get; }

    public long[] MaxShape { get; }

    public bool IsVirtual { get; }

    /// <summary>The parts of a virtual data set.</summary>
    public List<Hdf5Mapping> Mappings => mappings ??= Hdf5Mapping.AllOf(this);

    /// <summary>Null if it holds something else. <paramref name="user"/> is the virtual data set whose source it is.</summary>
    public static Hdf5Dataset? Of(Hdf5Object header, Hdf5Dataset? user = null)
    {
        int depth = 0;
        for (Hdf5Dataset? above = user; above is not null; above = above.user)
        {
            if (above.Header == header || ++depth > MostNestedSources)
            {
                throw new UnusableFileException(
                    $"Its virtual data sets form a loop, or are nested over {MostNestedSources} deep.", "Write the file again.");
            }
        }

        Hdf5Cursor type = header.Required(Hdf5MessageKind.Datatype);
        bool isEnumeration = Hdf5Types.ClassOf(type) == Hdf5Types.Enumeration;
        Hdf5Dataset? dataset = Hdf5Types.Number(type) is { } element ? new Hdf5Dataset(header, element, user) : null;

        // A single truth value may be a setting, but a picture of them is a mask and never a scan.
        return isEnumeration && dataset?.Shape.Length > 1 ? null : dataset;
    }

    /// <summary>What stands where nothing was written.</summary>
    public T FillValue<T>()
        where T : unmanaged, INumberBase<T>
    {
        const int HasValue = 0x20;
        Hdf5Cursor? value = Header.Message(Hdf5MessageKind.FillValue) switch
        {
            null => Header.Message(Hdf5MessageKind.OldFillValue),
            var message => (message.Byte() < 3 ? message.Skip(2).Byte() : message.Byte() & HasValue) != 0 ? message : null,
        };

        T fill = T.Zero;
        if (value?.UInt32() == Element.Size)
            Element.Decode(value.Bytes(Element.Size).ToArray(), new Span<T>(ref fill));
        return fill;
    }
}
