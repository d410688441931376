namespace LearnedGradient;

/// <summary>
/// The <see cref="ProblemLevel.Conditions"/> of a CT scan. Trained adaptive models depend on every formula here, so a change
/// needs a new model format version.
/// </summary>
internal static class ScanConditions
{
    /// <summary>
    /// The noise, and how it changes towards lower frequencies and quieter rays; the ill-posedness; the measures that tell noise
    /// from texture, which sparse views otherwise confuse; and the strength of phase fringes.
    /// </summary>
    public static Tensor Of(ScanGeometry geometry, Tensor data, double noiseGain, float[] illPosedness)
    {
        (int[] inTurn, double cellsInStep) = ViewsInTurn(geometry);
        double cellsInPixel = geometry.Image.PixelSize / geometry.SpacingAtAxis;

        int cells = (int)data.size(-1);
        float[][] sinograms = [.. data.unbind().Select(sinogram => sinogram.ToFloats())];
        double[][] measures = new double[sinograms.Length][];
        Compute.For(sinograms.Length, row =>
        {
            float[] values = sinograms[row] = new Sinogram(sinograms[row], cells).Select(inTurn).Values;
            (NoiseBand one, NoiseBand two) = (NoiseSpectrum.AtWidth(values, cells, 1), NoiseSpectrum.AtWidth(values, cells, 2));
            measures[row] =
            [
                NoiseSpectrum.OfNeighbours(values, cells), one.InObject, two.InObject,
                NoiseSpectrum.AtWidth(values, cells, 4).InObject, two.Floor, one.InAir, two.InAir,
                NoiseSpectrum.Inconsistent(values, cells, 1.2 * cellsInStep),
                NoiseSpectrum.Inconsistent(values, cells, 0.6 * cellsInStep),
                NoiseSpectrum.OfSums(values, cells),
            ];
        });

        return stack(sinograms.Zip(measures, (values, sigmas) =>
        {
            float[] noise = ProblemLevel.NoiseFeature(tensor(sigmas) * noiseGain).@float().ToFloats();
            float Ratio(int band, int other) => 4 * (noise[band] - noise[other]);
            return Tensors.From(
                [
                    noise[0], Ratio(1, 0), Ratio(2, 1), Ratio(3, 2), Ratio(4, 2), .. illPosedness,
                    (float)Math.Log(cellsInPixel),
                    Ratio(5, 1), Ratio(6, 2), Ratio(7, 3), Ratio(8, 3), Ratio(9, 3) / 2,
                    (float)Math.Log(1 + 40 * ShadowEdge.Undershoot(values, cells, sigmas[2])),
                ],
                ProblemLevel.ConditionCount);
        })).to(data.device);
    }

    /// <summary>The views in the order of their angles, and the cells that the image's rim moves between two.</summary>
    public static (int[] Views, double CellsInStep) ViewsInTurn(ScanGeometry geometry)
    {
        double least = geometry.Angles.Min();
        double[] angles = [.. geometry.Angles.Select(angle => (angle - least) % 360)];
        int[] inTurn = [.. Enumerable.Range(0, angles.Length).OrderBy(view => angles[view])];
        double step = double.DegreesToRadians(inTurn.Zip(inTurn.Skip(1), (view, next) => angles[next] - angles[view]).Median());
        double cellsInPixel = geometry.Image.PixelSize / geometry.SpacingAtAxis;
        return (inTurn, step * cellsInPixel * Math.Max(geometry.Image.Rows, geometry.Image.Columns) / 2);
    }
}
