namespace LearnedGradient.IO;

internal sealed class NiftiFormat : IVolumeFormat, IOutputFormat
{
    public IReadOnlyList<string> Endings => [".nii", ".nii.gz"];

    public NumericArray OpenArray(string path) => NiftiArray.Open(path);

    public ISliceWriter Create(OutputRequest output) => NiftiSliceWriter.Create(output);
}
