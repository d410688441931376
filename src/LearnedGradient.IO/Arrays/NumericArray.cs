using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>An array in a file, of which any box can be read. This is all that a format has to provide.</summary>
/// <param name="path">The file, for messages.</param>
/// <param name="storedShape">The length of each axis, the slowest first.</param>
/// <param name="type">How a value is stored, such as "uint16".</param>
internal abstract class NumericArray(string path, long[] storedShape, string type) : IDisposable
{
    private const int MaxListLength = 1 << 20;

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

    /// <summary>The shape as the program that saved it gives it.</summary>
    public long[] Shape => IsColumnMajor ? [.. Enumerable.Reverse(storedShape)] : storedShape;

    public int Rank => storedShape.Length;

    /// <summary>Whether it is a scalar or a vector, short enough for <see cref="ReadList"/>.</summary>
    public bool IsList =>
        Rank <= 3 && !storedShape.Contains(0) && storedShape.Count(length => length > 1) <= 1 && Count <= MaxListLength;

    public Int128 Count => StoredArray.Count(storedShape);

    public Box Whole => new(new(0, (int)Length(0)), new(0, (int)Length(1)), new(0, (int)Length(2)));

    /// <summary>The length of stored axis 0, 1 or 2. An array of lower rank has ones in front.</summary>
    public long Length(int axis) => axis + Rank < 3 ? 1 : storedShape[axis + Rank - 3];

    /// <summary>How many neighbours along an axis cost little more to read than one.</summary>
    public virtual int ReadTogether(int axis) => int.MaxValue;

    /// <summary>A note that the file attaches to the array, such as its "units".</summary>
    public virtual string? Attribute(string name) => null;

    /// <summary>Reads the values of a box in stored order.</summary>
    /// <exception cref="InvalidInputException">The file is damaged.</exception>
    public void Read<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T> =>
        UnusableFileException.Guard(path, () =>
        {
            Decode(box, values[..box.Length]);
            return values;
        });

    public double[] ReadList()
    {
        double[] values = new double[Whole.Length];
        Read<double>(Whole, values);
        return values;
    }

    public virtual void Dispose()
    {
    }

    public override string ToString() => $"{Name} ({string.Join(" x ", Shape)}, {Type})".TrimStart();

    protected abstract void Decode<T>(Box box, Memory<T> values)
        where T : unmanaged, INumberBase<T>;
}
