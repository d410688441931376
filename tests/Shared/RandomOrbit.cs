using System.Numerics;

namespace LearnedGradient.Testing;

/// <summary>
/// Views as ASTRA's vectors, and the rays that the manual says they have. Nothing here uses the library's geometry.
/// </summary>
internal sealed record RandomOrbit(double[][] Vectors, int Rows, int Columns, bool IsParallel, bool IsCurved, VolumeGrid Volume)
{
    public VectorGeometry Geometry => IsParallel
        ? VectorGeometry.Parallel(Vectors, Rows, Columns, Volume)
        : VectorGeometry.Cone(Vectors, Rows, Columns, Volume, IsCurved);

    /// <summary>
    /// Views from any direction and with any roll, whose detectors are shifted and slanted and have oblong pixels. Seeds give a
    /// flat cone, parallel rays and a curved cone in turn. The volume is about <paramref name="pixels"/> wide on the detector.
    /// </summary>
    public static RandomOrbit Draw(int seed, int views, VolumeGrid volume, int pixels)
    {
        var random = new Random(seed);
        (bool parallel, bool curved) = (seed % 3 == 1, seed % 3 == 2);
        float width =
            (float)Math.Max(volume.Slices * volume.SliceSpacing, Math.Max(volume.Rows, volume.Columns) * volume.PixelSize);
        var middle = new Vector3((float)volume.Offset.X, (float)volume.Offset.Y, (float)volume.Offset.Z);
        return new([.. Enumerable.Range(0, views).Select(_ => View())], pixels + 3, pixels + 6, parallel, curved, volume);

        double[] View()
        {
            Vector3 ahead = Direction(), along = Vector3.Normalize(Vector3.Cross(ahead, Direction()));
            Vector3 up = Vector3.Cross(along, ahead);
            (float distance, float zoom) = (width * Between(1.5f, 4), parallel ? 1 : Between(1.2f, 2.5f));
            float pitch = zoom * width / pixels, slant = curved ? 0 : 0.2f;
            Vector3[] parts =
            [
                parallel ? ahead : middle - distance * ahead,
                middle + (zoom - 1) * distance * ahead + (curved ? 0 : pitch * Between(-1, 1)) * along
                    + pitch * Between(-1, 1) * up,
                pitch * Between(0.9f, 1.2f) * (along + slant * Between(-1, 1) * ahead),
                pitch * Between(0.9f, 1.2f) * (up + slant * Between(-1, 1) * ahead),
            ];
            return [.. parts.SelectMany(part => new double[] { part.X, part.Y, part.Z })];
        }

        float Between(float low, float high) => low + (high - low) * random.NextSingle();

        Vector3 Direction() => Vector3.Normalize(new(Between(-1, 1), Between(-1, 1), Between(-1, 1)));
    }

    /// <summary>A point on a pixel's ray, and the ray's unit direction.</summary>
    public (Vector3 Point, Vector3 Direction) Ray(int row, int view, int column)
    {
        Vector3 Part(int first) =>
            new((float)Vectors[view][first], (float)Vectors[view][first + 1], (float)Vectors[view][first + 2]);
        (Vector3 source, Vector3 middle, Vector3 along, Vector3 up) = (Part(0), Part(3), Part(6), Part(9));
        (float u, float v) = (column - (Columns - 1) / 2f, row - (Rows - 1) / 2f);
        Vector3 point = middle + u * along + v * up;
        if (IsCurved)
        {
            Vector3 axis = Vector3.Normalize(up), radius = middle - source - Vector3.Dot(middle - source, axis) * axis;
            (float sin, float cos) = MathF.SinCos(u * along.Length() / radius.Length());
            point = middle + (cos - 1) * radius + sin * radius.Length() * Vector3.Normalize(along) + v * up;
        }

        return (point, Vector3.Normalize(IsParallel ? source : point - source));
    }
}
