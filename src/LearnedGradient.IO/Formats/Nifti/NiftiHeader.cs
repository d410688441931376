using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

/// <summary>The header of a NIfTI-1 or NIfTI-2 file. The two have the same fields, at other offsets and widths.</summary>
internal sealed class NiftiHeader
{
    private const int Version1Bytes = 348;
    private const int Version2Bytes = 540;

    private readonly byte[] bytes = new byte[Version2Bytes];
    private readonly bool isVersion2;
    private readonly bool isBigEndian;

    public NiftiHeader(ForwardReader reader)
    {
        int length = reader.ReadUpTo(bytes);
        isBigEndian = ReadInt32BigEndian(bytes) is Version1Bytes or Version2Bytes;
        long stated = Integer(0, 4);
        isVersion2 = stated == Version2Bytes;
        if (stated is not (Version1Bytes or Version2Bytes) || !bytes.AsSpan(isVersion2 ? 4 : 344).StartsWith("n+"u8))
            throw new UnusableFileException(
                "This is not a single-file NIfTI image.", "Save it as .nii, for example with dcm2niix.");
        if (length < stated)
            throw UnusableFileException.CutShort();
    }

    /// <summary>The number of voxels along the three stored axes, the fastest first.</summary>
    public long[] Size
    {
        get
        {
            long[] dim = Fields(8, i => isVersion2 ? Integer(16 + 8 * i, 8) : Integer(40 + 2 * i, 2));
            if (dim[0] is < 2 or > 7)
                throw UnusableFileException.Damaged("its header gives no image size");

            long[] size = Fields(7, axis => axis < dim[0] ? dim[axis + 1] : 1);
            return size[3..].Any(length => length > 1)
                ? throw new UnusableFileException("The file holds several volumes.", "Split it, for example with `fslsplit`.")
                : size[..3];
        }
    }

    public ElementType Element => Integer(isVersion2 ? 12 : 70, 2) switch
    {
        2 => new('u', 1, isBigEndian),
        4 => new('i', 2, isBigEndian),
        8 => new('i', 4, isBigEndian),
        16 => new('f', 4, isBigEndian),
        64 => new('f', 8, isBigEndian),
        256 => new('i', 1, isBigEndian),
        512 => new('u', 2, isBigEndian),
        768 => new('u', 4, isBigEndian),
        1024 => new('i', 8, isBigEndian),
        1280 => new('u', 8, isBigEndian),
        var code => throw new UnusableFileException(
            $"The voxels are not real numbers of up to 64 bits (data type {code}).", "Save the volume as int16 or float32."),
    };

    public long DataOffset
    {
        get
        {
            // The data follow the header and four bytes of flags, which is also what writers mean by an offset of zero.
            int least = (isVersion2 ? Version2Bytes : Version1Bytes) + 4;
            double offset = isVersion2 ? Integer(168, 8) : Real(108, 4);
            return offset == 0 ? least
                : offset >= least && offset <= int.MaxValue ? (long)offset
                : throw UnusableFileException.Damaged("its header does not say where the voxels are");
        }
    }

    /// <summary>A slope of zero or NaN means that the values are not scaled.</summary>
    public (double Slope, double Intercept) Scale =>
        Reals(2, 112, 176) is [var slope and not 0, var intercept] && double.IsFinite(slope)
            ? (slope, double.IsFinite(intercept) ? intercept : 0)
            : (1, 0);

    public double MillimetresPerUnit =>
        ((isVersion2 ? Integer(500, 4) : bytes[123]) & 7) switch { 1 => 1000, 3 => 0.001, _ => 1 };

    /// <summary>For each stored axis, the step from a voxel to the next as (right, anterior, superior).</summary>
    public double[][] Steps
    {
        get
        {
            long qformCode = isVersion2 ? Integer(344, 4) : Integer(252, 2);
            long sformCode = isVersion2 ? Integer(348, 4) : Integer(254, 2);
            double[] sform = Reals(12, 280, 400);
            double[][] steps = Fields<double[]>(3, axis => [sform[axis], sform[4 + axis], sform[8 + axis]]);
            if (sformCode > 0 && steps[..2].All(step => step.Any(part => part != 0)))
                return steps;

            // With neither form, follow Analyze as nibabel and FSL do: the first axis runs to the left.
            double[] pixdim = Reals(4, 76, 104);
            double[][] directions = qformCode > 0
                ? Rotation(Reals(3, 256, 352), handedness: pixdim[0] < 0 ? -1 : 1)
                : [[-1, 0, 0], [0, 1, 0], [0, 0, 1]];
            return Fields(3, axis => Array.ConvertAll(directions[axis], part => part * Math.Abs(pixdim[axis + 1])));
        }
    }

    /// <summary>The columns of the rotation by a unit quaternion, of which only the imaginary parts are stored.</summary>
    private static double[][] Rotation(double[] quaternion, int handedness)
    {
        var (b, c, d) = (quaternion[0], quaternion[1], quaternion[2]);
        double a = Math.Sqrt(Math.Max(0, 1 - b * b - c * c - d * d));
        return
        [
            [a * a + b * b - c * c - d * d, 2 * (b * c + a * d), 2 * (b * d - a * c)],
            [2 * (b * c - a * d), a * a + c * c - b * b - d * d, 2 * (c * d + a * b)],
            [handedness * 2 * (b * d + a * c), handedness * 2 * (c * d - a * b), handedness * (a * a + d * d - b * b - c * c)],
        ];
    }

    private static T[] Fields<T>(int count, Func<int, T> field) => [.. Enumerable.Range(0, count).Select(field)];

    private double[] Reals(int count, int version1Offset, int version2Offset) =>
        Fields(count, i => isVersion2 ? Real(version2Offset + 8 * i, 8) : Real(version1Offset + 4 * i, 4));

    private double Real(int offset, int size) =>
        size == 8 ? BitConverter.Int64BitsToDouble(Integer(offset, 8)) : BitConverter.Int32BitsToSingle((int)Integer(offset, 4));

    private long Integer(int offset, int size) =>
        (long)new System.Numerics.BigInteger(bytes.AsSpan(offset, size), isUnsigned: false, isBigEndian);
}
