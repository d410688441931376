using System.Globalization;
using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>An array in a file, of which any box can be read. This is all that a format has to provide.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="fullShape">The length of each axis, the slowest first, with any extra ones of length one.</param>
/// <param name="type">How a value is stored, such as "uint16".</param>
internal abstract class NumericArray(string path, long[] fullShape, string type) : IDisposable
{
    private const int MaxListLength = 1 << 20;

    private readonly long[] storedShape = Array.ConvertAll(StoredArray.KeptAxes(fullShape), axis => fullShape[axis]);
    private readonly Lock gate = new();

    public string Path => path;

    public string Type => type;

    /// <summary>Its name in a file of several arrays.</summary>
    public string Name { get; init; } = "";

    /// <summary>Whether the program that saved it lists the fastest axis first, as MATLAB and Fortran do.</summary>
    public bool IsColumnMajor { get; init; }

    /// <summary>Whether the numbers stand for characters.</summary>
    public bool IsText { get; init; }

    /// <summary>The order in which the program that saved it shows it.</summary>
    public AxisOrder Axes { get; init; } = AxisOrder.AsStored;

    /// <summary>Its voxel size and the unit of its values, should it be an image.</summary>
    public ImageMetadata AsImage { get; init; } = new();

    /// <summary>An open file that is closed with it.</summary>
    public IDisposable? Owned { get; set; }

    /// <summary>The shape as the program that saved it gives it, less any extra axes of length one.</summary>
    public long[] Shape => IsColumnMajor ? [.. Enumerable.Reverse(storedShape)] : storedShape;

    public int Rank => storedShape.Length;

    /// <summary>Whether it is a scalar or a vector, short enough for <see cref="ReadList"/>.</summary>
    public bool IsList =>
        Rank <= 3 && !storedShape.Contains(0) && storedShape.Count(length => length > 1) <= 1 && Count <= MaxListLength;

    public Int128 Count => StoredArray.Count(storedShape);

    public Box Whole => new(new(0, (int)Length(0)), new(0, (int)Length(1)), new(0, (int)Length(2)));

    /// <summary>Whether several threads gain by reading different boxes at once. Otherwise they take turns.</summary>
    public virtual bool IsConcurrent => false;

    /// <summary>Whether it keeps no file open between reads, and so serves on after it is disposed.</summary>
    public virtual bool HoldsNoFile => false;

    /// <summary>The narrowest type in which its values can wait to become float32.</summary>
    public virtual ElementType HeldAs => type switch
    {
        "uint8" or "bool" => new('u', 1, IsBigEndian: false),
        "uint16" => new('u', 2, IsBigEndian: false),
        "int16" or "int8" => new('i', 2, IsBigEndian: false),
        _ => ElementType.Float32,
    };

    /// <summary>The pages for which the file has no values.</summary>
    public virtual IReadOnlyList<Gap> Gaps => [];

    /// <summary>The length of stored axis 0, 1 or 2. An array of lower rank has ones in front.</summary>
    public long Length(int axis) => axis + Rank < 3 ? 1 : storedShape[axis + Rank - 3];

    /// <summary>How many neighbours along an axis cost little more to read than one.</summary>
    public virtual int ReadTogether(int axis) => int.MaxValue;

    /// <summary>Those neighbours of one index. An array whose chunks are not evenly spaced says so here.</summary>
    public virtual Extent PackedWith(int axis, int index) =>
        Extent.Cell(index, Math.Max(1, ReadTogether(axis))).Intersect(Whole[axis]);

    /// <summary>A note that the file attaches to the array, such as its "units".</summary>
    public virtual string? Attribute(string name) => null;

    /// <summary>An attribute that is one number, or else null.</summary>
    public double? NumberAttribute(string name) =>
        double.TryParse(Attribute(name), CultureInfo.InvariantCulture, out double number) ? number : null;

    /// <summary>Reads the values of a box in stored order.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    public void Read<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T> =>
        UnusableFileException.Guard(path, () =>
        {
            using Lock.Scope turn = IsConcurrent ? default : gate.EnterScope();
            Decode(box, values[..box.Length]);
            return this;
        });

    public double[] ReadList()
    {
        double[] values = new double[Whole.Length];
        Read<double>(Whole, values);
        return values;
    }

    public virtual void Dispose() => Owned?.Dispose();

    public override string ToString() =>
        $"{Name} ({string.Join(" x ", IsColumnMajor ? Enumerable.Reverse(fullShape) : fullShape)}, {Type})".TrimStart();

    protected abstract void Decode<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>;
}
