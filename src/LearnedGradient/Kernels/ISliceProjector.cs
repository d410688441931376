namespace LearnedGradient.Kernels;

/// <summary>A linear map from one image to one sinogram, with its exact transpose. Each overwrites its result.</summary>
internal unsafe interface ISliceProjector
{
    void Project(float* image, float* sinogram);

    void BackProject(float* sinogram, float* image);
}
