namespace LearnedGradient.IO;

/// <summary>A stored axis of a volume, as it is shown.</summary>
/// <param name="Index">0 for the axis that varies fastest in the file, up to 2.</param>
/// <param name="Length">Its number of voxels.</param>
/// <param name="Spacing">The distance between them, in the file's unit.</param>
/// <param name="IsReversed">Whether it is shown from its last voxel to its first.</param>
internal readonly record struct NiftiAxis(int Index, long Length, double Spacing, bool IsReversed)
{
    public int Stored(int shown) => IsReversed ? (int)Length - 1 - shown : shown;
}

/// <summary>Cuts a volume as DICOM does: columns run to the patient's left, rows to the back, and slices to the head.</summary>
internal sealed record NiftiAxes(NiftiAxis Column, NiftiAxis Row, NiftiAxis Slice)
{
    private const int Right = 0, Anterior = 1, Superior = 2;

    private static readonly int[][] Permutations = [[0, 1, 2], [1, 0, 2], [0, 2, 1], [2, 0, 1], [1, 2, 0], [2, 1, 0]];

    /// <summary>An oblique volume is not resampled: each direction gets the stored axis that is nearest to it.</summary>
    public static NiftiAxes Of(long[] size, double[][] steps)
    {
        double[] spacing = Array.ConvertAll(steps, step => Math.Sqrt(step.Sum(part => part * part)));
        int[] axisAlong = Permutations.MaxBy(axes => axes.Select(Alignment).Sum())!;
        NiftiAxis left = Towards(Right, -1), back = Towards(Anterior, -1), feet = Towards(Superior, -1);

        // A lone sagittal or coronal image is one slice with the head on top, not a stack of lines.
        return (left.Length, back.Length, feet.Length) switch
        {
            (1, > 1, > 1) => new NiftiAxes(back, feet, left),
            ( > 1, 1, > 1) => new NiftiAxes(left, feet, back),
            _ => new NiftiAxes(left, back, Towards(Superior, 1)),
        };

        double Alignment(int axis, int direction) => spacing[axis] > 0 ? Math.Abs(steps[axis][direction]) / spacing[axis] : 0;

        NiftiAxis Towards(int direction, int sign)
        {
            int axis = axisAlong[direction];
            return new NiftiAxis(axis, size[axis], spacing[axis], IsReversed: steps[axis][direction] * sign < 0);
        }
    }
}
